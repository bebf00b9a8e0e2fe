"""Prints core/physics/force/parameters.c: the regularization parameters on the plunge.

    python tools/generate/regularization_parameters.py SchwarzschildRegularizationParameters.nb

Heffernan, Ottewill and Wardell (arXiv:1204.0794) give the parameters of any geodesic in that
notebook, at github.com/BlackHolePerturbationToolkit/RegularizationParameters. This puts our plunge
into them, and goes over to ingoing coordinates. It needs SymPy, and no Mathematica.
"""

import math
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sympy

ORDERS = (0, 2, 4, 6)
LARGEST_INT = 2**31 - 1

x, l, r, L, root_W, elliptic_E, elliptic_K = sympy.symbols("x l r0 L root_W E K", positive=True)
W = 1 + x**2 + x**4

HEADER = """\
/* The regularization parameters of Heffernan, Ottewill and Wardell (arXiv:1204.0794), reduced to
 * the geodesic plunge into a hole without spin. tools/generate/regularization_parameters.py writes
 * this file. */
#include "parameters.h"

const parameter PARAMETERS[PLUNGE_SCALAR_QUANTITIES][PARAMETER_ORDERS] = {
    /* clang-format off */"""
FOOTER = "    /* clang-format on */\n};"

# A notebook draws each formula with nested boxes, such as FractionBox["1", "2"].
TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[][{},]|[^][{},"\s]+', re.DOTALL)
BOXES = {"FractionBox": "(({})/({}))", "SuperscriptBox": "(({})**({}))", "SqrtBox": "sqrt({})"}
SPELLINGS = {" ": "*", r"\[Pi]": "pi"}
NAMES = {r"\[CapitalPhi]l": "field", "Flt": "t", "Flr": "r", r"Fl\[Phi]": "phi"}


def in_a_row(texts: list[str]) -> str:
    """Two factors side by side are a product."""
    return re.sub(r"(?<=[\w)\]]) (?=[\w(])", "*", " ".join(texts)).replace(" ", "")


def read_list(tokens: Iterator[str]) -> list[str]:
    """The text of each box, up to the closing bracket."""
    texts, head = [""], ""
    for token in tokens:
        if token in "]}":
            break
        if token == ",":
            texts.append("")
        elif token == "{":
            texts[-1] = in_a_row(read_list(tokens))
        elif token == "[":
            texts[-1] = BOXES.get(head, "{}").format(*read_list(tokens))
        elif token.startswith('"'):
            texts[-1] = SPELLINGS.get(token[1:-1], NAMES.get(token[1:-1], token[1:-1]))
        head = token
    return texts


def read_formulas(notebook: str) -> dict[tuple[str, int], Any]:
    """The scalar field's parameters, by quantity and order. They come first in the notebook."""
    symbols = {"l": l, "r0": r, "L": L, "M": 1}
    symbols |= {"EllipticE": lambda _: elliptic_E, "EllipticK": lambda _: elliptic_K}
    formulas = {}
    for cell in notebook.partition('Cell["Electromagnetism"')[0].split("Cell[BoxData[")[1:]:
        text = read_list(iter(TOKEN.findall(cell)))[0].replace("[", "(").replace("]", ")")
        if found := re.fullmatch(r"(field|t|r|phi)\((\d)\)=(.*?);?", text):
            formulas[found[1], int(found[2])] = sympy.sympify(found[3], symbols)
    return formulas


def on_the_plunge(formula: Any, order: int) -> Any:
    """Without its dependence on l, and with r = 6/(1 + 2 x^2)."""
    formula *= math.prod((2 * l + 1 - j) * (2 * l + 1 + j) for j in range(2, order + 1, 2))
    formula = formula.subs(l, 0).replace(
        lambda part: part.is_Pow and part.base == L**2 + r**2,
        lambda part: (sympy.sqrt(48) * root_W / (1 + 2 * x**2)) ** (2 * part.exp),
    )
    energy = sympy.sqrt(8) / 3
    plunge = {r: 6 / (1 + 2 * x**2), L: sympy.sqrt(12), "E0": energy, "ur": -energy * x**3}
    return formula.subs(plunge)


def ingoing(formulas: dict[tuple[str, int], Any], order: int) -> dict[str, Any]:
    """With v = t + r_star, the gradient along r at fixed v is F_r - F_t/f."""
    field, F_t, F_r, F_phi = (
        on_the_plunge(formulas[name, order], order) for name in NAMES.values()
    )
    f = 2 * (1 - x**2) / 3
    return {"PHI": field, "GRAD_V": F_t, "GRAD_R": F_r - F_t / f, "GRAD_PHI": F_phi}


def in_lowest_terms(ratio: Any) -> Any:
    """SymPy is far quicker at this if the square roots pass for unknowns at first."""
    two, three = sympy.symbols("two three")
    roots = {sympy.sqrt(2): two, sympy.sqrt(3): three, sympy.sqrt(6): two * three}
    reduced = sympy.QQ.frac_field(x, two, three, root_W).from_sympy(ratio.xreplace(roots)).as_expr()
    return sympy.cancel(
        reduced.subs({two: sympy.sqrt(2), three: sympy.sqrt(3), root_W: sympy.sqrt(W)})
    )


def split(parameter: Any) -> tuple[dict[str, int], list[list[int]]]:
    """The numbers and the two polynomials that parameters.h describes."""
    rational = root_W * parameter.subs(sympy.pi, 1)  # each goes as 1/pi
    probe = rational.subs(root_W, sympy.sqrt(W)).subs(
        {x: sympy.Rational(1, 2), elliptic_E: 1, elliptic_K: 7}
    )
    root = next(n for n in (1, 2, 3, 6) if sympy.expand(probe / sympy.sqrt(n)).is_Rational)
    parts = [
        in_lowest_terms(sympy.diff(rational, integral) / sympy.sqrt(root))
        for integral in (elliptic_E, elliptic_K)
    ]
    poles = [dict(sympy.factor_list(sympy.denom(part))[1]) for part in parts]
    # 1 + x^3 is the product of the first two factors, and W that of the last two.
    cubic_power, shared_power, W_power = (
        max(one.get(factor, 0) for one in poles) for factor in (x + 1, x**2 - x + 1, x**2 + x + 1)
    )
    W_power = max(W_power, shared_power - cubic_power)
    scale = (1 + x**3) ** cubic_power * W**W_power
    polynomials = [sympy.Poly(sympy.cancel(part * scale), x).all_coeffs()[::-1] for part in parts]
    denominator = math.lcm(*(term.q for polynomial in polynomials for term in polynomial))
    numbers = {"root": root, "denominator": denominator}
    numbers |= {"cubic_power": cubic_power, "W_power": W_power}
    return numbers, [[int(term * denominator) for term in one] for one in polynomials]


def initializer(quantity: str, order: int, parameter: Any) -> str:
    numbers, polynomials = split(parameter)
    lines = [
        f"    [PLUNGE_{quantity}][{order // 2}] = {{",
        "        " + " ".join(f".{name} = {value}," for name, value in numbers.items()),
    ]
    for name, terms, end in zip(("P_E", "P_K"), polynomials, ("},", "}},"), strict=True):
        text = ", ".join(f"{term}.0" if abs(term) > LARGEST_INT else str(term) for term in terms)
        wrapped = textwrap.fill(text, 97, initial_indent=" " * 8 + "{", subsequent_indent=" " * 9)
        lines += [f"        .{name} =", wrapped + end]
    return "\n".join(lines)


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    formulas = read_formulas(Path(sys.argv[1]).read_text())
    by_order = {order: ingoing(formulas, order) for order in ORDERS}
    print(HEADER)
    for quantity in by_order[0]:
        for order in ORDERS:
            print(initializer(quantity, order, by_order[order][quantity]))
    print(FOOTER)


if __name__ == "__main__":
    main()
