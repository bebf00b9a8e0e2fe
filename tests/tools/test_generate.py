"""The generator of the regularization parameters, on the first of them."""

import runpy

import sympy

from support import ROOT

GENERATOR = runpy.run_path(ROOT / "tools/generate/regularization_parameters.py")

# Barack and Ori's parameter of order 0 for the field, drawn as a notebook draws it.
SUM = 'RowBox[{SuperscriptBox["L", "2"], "+", SuperscriptBox["r0", "2"]}]'
NOTEBOOK = rf"""Cell[BoxData[RowBox[{{"\[CapitalPhi]l", "[", "0", "]", "=", FractionBox[
  RowBox[{{"2", StyleBox["EllipticK", AutoSpacing->False], "[", "k", "]"}}],
  RowBox[{{"\[Pi]", " ", SqrtBox[{SUM}]}}]], ";"}}]], "Input"]"""


def test_it_writes_what_the_source_holds():
    formula = GENERATOR["read_formulas"](NOTEBOOK)["field", 0]
    assert isinstance(formula, sympy.Expr)
    written = GENERATOR["initializer"]("PHI", 0, GENERATOR["on_the_plunge"](formula, 0))
    source = (ROOT / "core/physics/force/parameters.c").read_text()
    assert source.startswith(f"{GENERATOR['HEADER']}\n{written}\n")
