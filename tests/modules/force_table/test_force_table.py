"""A force from the user's table."""

import h5py
import netCDF4
import numpy as np
import pytest
import xarray

from support import TABLE, command, evaluate, numbers_of, refusal, run, summary, waveform

ORBIT = ("omega_1", "rdot_1")
RADII = [5.5, 4, 3, 2.1]
NAMES = ("r_p", "accel_t", "accel_r")


def exported(radii, *more):
    radii = ",".join(f"{radius:.15g}" for radius in radii)
    return command("eval", TABLE, "--radius", radii, "accel_t", "accel_r", *more).stdout


@pytest.fixture(scope="module")
def text():
    return exported(np.linspace(6, 2, 81))


def deck_for(folder, table, *lines, name="force.csv"):
    folder.mkdir(exist_ok=True)
    (folder / name).write_bytes(table if isinstance(table, bytes) else table.encode())
    (folder / "deck.ini").write_text("\n".join(["[force_table]", f"file = {name}", *lines]))
    return folder / "deck.ini"


def orbit_of(folder, table):
    return run(folder, deck=deck_for(folder, table, "[orbit]"))


def rows_changed(text, change):
    header, *rows = text.splitlines()
    return "\n".join([header, *change(rows)])


def swapped(text):
    rows = (row.split(",") for row in text.splitlines()[1:])
    return "\n".join(f"{r} {f_r} {f_t}" for r, f_t, f_r in rows)


def test_our_own_force_gives_our_orbit(tmp_path, text):
    expected = evaluate(TABLE, RADII, *ORBIT)
    from_csv = evaluate(orbit_of(tmp_path / "csv", text), RADII, *ORBIT)
    from_results = evaluate(orbit_of(tmp_path / "nc", TABLE.read_bytes()), RADII, *ORBIT)
    for name in ORBIT:
        assert from_csv[name] == pytest.approx(expected[name], rel=1e-4)
        assert (
            abs(from_csv[name] - expected[name])
            < from_csv[f"{name}_error"] + expected[f"{name}_error"]
        ).all()
        assert from_results[name] == pytest.approx(expected[name], rel=1e-6)


def test_a_plain_netcdf_file_reads_as_its_csv(tmp_path, text):
    r, *force = np.genfromtxt(text.splitlines(), delimiter=",", skip_header=1).T
    data = {name: ("r", values) for name, values in zip(NAMES[1:], force, strict=True)}
    xarray.Dataset(data, {"r": r}).to_netcdf(tmp_path / "force.nc")
    expected = numbers_of(orbit_of(tmp_path / "csv", text))
    assert numbers_of(orbit_of(tmp_path / "nc", (tmp_path / "force.nc").read_bytes())) == expected


def columns_of(text):
    rows = np.genfromtxt(text.splitlines(), delimiter=",", skip_header=1)[:-1]
    return dict(zip(NAMES, rows.T, strict=True))


def test_a_classic_file_that_lost_its_end_is_refused(tmp_path, text):
    data = xarray.Dataset({name: ("row", values) for name, values in columns_of(text).items()})
    data.to_netcdf(tmp_path / "force.nc", format="NETCDF3_CLASSIC")
    whole = (tmp_path / "force.nc").read_bytes()
    command("check", deck_for(tmp_path, whole))
    assert "truncated" in refusal("check", deck_for(tmp_path, whole[:-20]))


def test_a_missing_value_is_no_number(tmp_path, text):
    with netCDF4.Dataset(tmp_path / "force.nc", "w") as file:
        group = file.createGroup("force")
        group.createDimension("row", None)
        for name, values in columns_of(text).items():
            group.createVariable(name, "f8", ["row"])[:] = values
    expected = numbers_of(orbit_of(tmp_path / "csv", text))
    assert numbers_of(orbit_of(tmp_path / "nc", (tmp_path / "force.nc").read_bytes())) == expected
    with netCDF4.Dataset(tmp_path / "force.nc", "a") as file:
        file["force/accel_r"][40] = file["force/accel_r"].missing_value = -999.0
    deck = deck_for(tmp_path, (tmp_path / "force.nc").read_bytes(), "[orbit]")
    assert "missing values" in command("run", deck, "-q", "-o", tmp_path).stderr
    assert summary(tmp_path / "results.nc")[0]["omega_peak_shift"] == pytest.approx(
        0.0028693, abs=1e-7
    )


@pytest.mark.parametrize(
    ("change", "note"),
    [
        (lambda text: text.split("\n", 1)[1], "taken to be r, accel_t, accel_r"),
        (
            lambda text: text.replace("\n", ",1\n").replace("accel_r,1", "accel_r,mass"),
            "not used: mass",
        ),
    ],
)
def test_what_was_guessed_or_left_out_is_said_once(tmp_path, text, change, note):
    done = command("run", deck_for(tmp_path, change(text)), "-q", "-o", tmp_path)
    assert done.stderr.count(note) == 1


@pytest.mark.parametrize(("name", "row"), [("accel_r", 45), ("accel_t", 55), ("accel_t", 38)])
def test_a_spike_is_named_and_within_the_error(tmp_path, text, name, row):
    table = columns_of(text)
    table[name][row - 1] *= 10
    lines = [",".join(map(str, one)) for one in (NAMES, *zip(*table.values(), strict=True))]
    done = command("run", deck_for(tmp_path, "\n".join(lines), "[orbit]"), "-q", "-o", tmp_path)
    assert done.stderr.count(f"{name} in row {row},") == 1
    values, errors = summary(tmp_path / "results.nc")
    assert 1e-5 < abs(values["omega_peak_shift"] - 0.0028693) < errors["omega_peak_shift"]


SPELLINGS = {
    "byte-order mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 and tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "Latin-1 title": lambda text: f"Küchler's force, run 2\n\n{text}".encode("latin-1"),
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "spaces and indentation": lambda text: text.replace(",", "   ").replace("\n", "\n  "),
    "blank rows and comments": lambda text: text.replace("\n", "  # so, 1\n\n,,\n"),
    "quotes and capitals": lambda text: "\n".join(
        '"' + row.replace(",", '","') + '"' for row in text.upper().splitlines()
    ),
    "Fortran exponents": lambda text: rows_changed(
        text,
        lambda rows: [
            ",".join(f"{float(one):.17e}" for one in row.split(",")).replace("e", "d")
            for row in rows
        ],
    ),
    "a row of units": lambda text: rows_changed(text, lambda rows: ["M,1/M,1/M", *rows]),
    "rising radii": lambda text: rows_changed(text, reversed),
    "no header": lambda text: text.split("\n", 1)[1],
    "NumPy's header with units": lambda text: (
        "# r [M] f^t [1/M] f^r [1/M]\n" + text.split("\n", 1)[1].replace(",", " ")
    ),
    "other columns": lambda text: "\n".join(
        ",".join(["note", *row.split(",")[::-1]]) for row in text.splitlines()
    ),
    "numbered names": lambda text: "# 1:r 2:f^r 3:f^t\n" + swapped(text),
    "bracketed numbers": lambda text: "# [1]=r [2]=fr [3]=ft\n" + swapped(text),
    "a comment as header": lambda text: "# columns: r f^r f^t\n" + swapped(text),
    "TeX": lambda text: "$r_{p}$ $f^r$ f^{t}\n" + swapped(text),
    "names in a footer": lambda text: swapped(text) + "\n# r f^r f^t\n\n",
    "a footer that names nothing": lambda text: text.split("\n", 1)[1] + "# end of data\n",
    "pandas' index": lambda text: "\n".join(
        f"{k - 1 if k else ''},{row}".replace(",", "\t") for k, row in enumerate(text.splitlines())
    ),
    "Mathematica's list": lambda text: (
        "(* a list *)\n{{"
        + "},\n {".join(
            ", ".join(f"{float(one):.17e}".replace("e", "`*^") for one in row.split(","))
            for row in text.splitlines()[1:-1]
        )
        + "}}"
    ),
    "no f^t at the horizon": lambda text: text.replace("-inf", ""),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings_give_the_same_bits(tmp_path, text, name):
    expected = numbers_of(orbit_of(tmp_path / "plain", text))
    assert numbers_of(orbit_of(tmp_path / "spelt", SPELLINGS[name](text))) == expected


@pytest.mark.parametrize("precision", ["<f8", ">f8"])
def test_an_hdf5_table_of_records_reads_as_its_csv(tmp_path, text, precision):
    columns = columns_of(text)
    records = np.zeros(
        len(columns["r_p"]), [("note", "S4"), *((name, precision) for name in reversed(NAMES))]
    )
    for name in NAMES:
        records[name] = columns[name]
    with h5py.File(tmp_path / "force.h5", "w") as file:
        file["runs/force"] = records
    from_records = orbit_of(tmp_path / "records", (tmp_path / "force.h5").read_bytes())
    assert numbers_of(from_records) == numbers_of(orbit_of(tmp_path / "csv", text))


FAULTS = {
    "could be the header": lambda text: swapped(text) + "\n# r then f^r and the other",
    "force.csv:22: '5.O' is not a number: it has the letter O": lambda text: text.replace(
        "\n5,", "\n5.O,"
    ),
    "force.csv:2: '6O' is not a number": lambda text: text.replace("\n6,", "\n6O,"),
    "force.csv:2: 'about 6' is not": lambda text: text.replace("\n6,", "\nabout 6,"),
    "row 1 has no radius": lambda text: text.replace("\n6,", "\n,"),
    "force.csv:22: this row holds a spreadsheet": lambda text: text.replace("\n5,", "\n#REF!,"),
    "decimal comma": lambda text: text.replace(".", ","),
    "has 2 fields, not 3": lambda text: text + "1.9,3\n",
    "is a duplicate": lambda text: rows_changed(text, lambda rows: rows[:5] + rows[4:]),
    "out of order": lambda text: rows_changed(
        text, lambda rows: rows[:5] + rows[9:4:-1] + rows[10:]
    ),
    "lacks a finite value": lambda text: rows_changed(
        text, lambda rows: [*rows[:5], "5.76,nan,0", *rows[5:]]
    ),
    "names no column any of: accel_r": lambda text: text.replace("accel_r", "accel_phi"),
    "f_t reads as a lower index": lambda text: text.replace("accel_", "f_"),
    "'r0,Fb,Fa' could be the header": lambda text: "r0,Fb,Fa\n" + text.split("\n", 1)[1],
    "mean the same": lambda text: text.replace("accel_r", "f^t"),
    "must reach": lambda text: rows_changed(text, lambda rows: rows[:60]),
    "no rows": lambda text: text.splitlines()[0],
    "limit of 200000": lambda text: "3 1 1\n" * 200001,
    "too coarse near the ISCO": lambda text: rows_changed(
        text, lambda rows: rows[:-1:10] + rows[-2:]
    ),
    "too coarse or noisy near the ISCO": lambda text: rows_changed(
        text, lambda rows: [",".join(f"{float(one):.3g}" for one in row.split(",")) for row in rows]
    ),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_bad_table_is_refused_with_the_cause(tmp_path, text, cause):
    message = refusal("check", deck_for(tmp_path, FAULTS[cause](text)))
    assert "deck.ini:2: force_table.file" in message
    assert cause in message


@pytest.mark.parametrize("seed", range(4))
def test_some_noise_is_reported_and_within_the_error(tmp_path, text, seed):
    rows = np.genfromtxt(text.splitlines(), delimiter=",", skip_header=1)
    rows[:, 1:] *= 1 + 1e-5 * np.random.default_rng(seed).normal(size=(len(rows), 2))
    deck = deck_for(tmp_path, "\n".join(",".join(map(str, row)) for row in rows), "[orbit]")
    assert "noisy near the ISCO" in command("run", deck, "-q", "-o", tmp_path).stderr
    values, errors = summary(tmp_path / "results.nc")
    assert (
        abs(values["omega_peak_shift"] - summary(TABLE)[0]["omega_peak_shift"])
        < errors["omega_peak_shift"]
    )


def test_orders_and_couplings_add_up_in_the_waveform(tmp_path):
    """The scalar force, plus three times itself at order 0, acts as twice the charge does."""
    table, ratio, charge = (
        exported(6 / (1 + 2 * np.sin(np.linspace(0, 1.56, 120)) ** 2), "field"),
        0.1,
        0.1,
    )
    lines = (
        "order = 0",
        f"coupling = {3 * charge**2}",
        "[scalar]",
        "l_max = 26",
        "[gravity]",
        "l_max = 2",
        "[waveform]",
    )
    both = run(tmp_path, deck=deck_for(tmp_path, table, *lines))
    common = ("--mass-ratio", ratio, "--start", -50)
    summed = waveform(*common, "--charge", charge, "--table", both)["h_2_2"]
    doubled, single = (waveform(*common, "--charge", one)["h_2_2"] for one in (2 * charge, charge))
    assert abs(summed - doubled).max() < 2e-3 * abs(single - doubled).max()
    assert evaluate(both, [3], "omega_1_table")["omega_1_table"] == pytest.approx(
        0.0028693, rel=1e-4
    )
