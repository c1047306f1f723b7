"""One code in each of the forms that people paste, with the numbers that it must give."""
import csv
import io
import json
import math

import numpy as np
import pytest

from program import ROOT, ifsfit

ROWS = [[0.5, -0.25, 0.125, 0.5, 1, 2, 0.5], [0.25, 0, 0.5, 0.5, -3, 0, 0.125],
        [0.5, 0.25, 0, -0.5, 0, 4, 0.375]]
BARE = [row[:6] for row in ROWS]
MATRICES = [[[a, b, e], [c, d, f]] for a, b, c, d, e, f in BARE]


def lines(rows, between=" ", before="", after=""):
    return "".join(before + between.join(map(str, row)) + after + "\n" for row in rows)


def npy(values, kind="<f8", order="C"):
    file = io.BytesIO()
    np.save(file, np.array(values, kind, order=order))
    return file.getvalue()


def convert(folder, content, name="code.txt", *options, status=0):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    done = ifsfit("convert", folder / name, folder / "out.csv", "--overwrite", *options,
                  status=status)
    return done.stderr, None if status else np.loadtxt(folder / "out.csv", delimiter=",", ndmin=2)


def side_by_side(names, rows, between=" "):
    return lines([[name, *column] for name, column in zip(names, zip(*rows))], between)


WITH_PROBABILITIES = {
    "usual names": "a11 a12 a21 a22 b1 b2 weight\n" + lines(ROWS),
    "from zero": "m00,m01,m10,m11,tx,ty,prob\n" + lines(ROWS, ","),
    "another order": "a b tx c d ty p\n"
    + lines([[r[i] for i in (0, 1, 4, 2, 3, 5, 6)] for r in ROWS]),
    "counted": "Table 3.8.3. IFS code\nw a b c d e f p\n"
               + lines([[i, *row] for i, row in enumerate(ROWS, 1)]),
    "named rows": lines([[f"f{i}", *row] for i, row in enumerate(ROWS)]),
    "count first": "3\n" + lines(ROWS),
    "columns": side_by_side("abcdefp", ROWS),
    "headed columns": "name,w1,w2,w3\n" + side_by_side("abcdefp", ROWS, ","),
    "fractions": "1/2 −1/4 1/8 ½ 1 2 1/2\n1/4 0 1/2 1/2 -3 0 1/8\n2/4 1/4 0 -1/2 0 4 3/8\n",
    "markdown": "| **a** | b | c | d | e | f | $p$ |\n|:--|--:|---|---|---|---|---|\n"
                + lines(ROWS, " | ", "| ", " |"),
    "latex": "\\begin{tabular}{rrrrrrr}\n$a$ & $b$ & $c$ & $d$ & $e$ & $f$ & $p$ \\\\\n\\hline\n"
             + lines(ROWS, " & ", after=" \\\\") + "\\end{tabular}\n",
    "fenced": f"# My code\n\n```python\nifs = {ROWS}\n```\n",
    "python": "import numpy as np\nw = np.array([  # a to p\n" + lines(ROWS, ", ", "  [", "],")
              + "], dtype=float)\n",
    "tuples": lines(ROWS, ", ", "(", "),"),
    "printed": str(np.array(ROWS)),
    "c": "/* 3 maps */\nstatic const float ifs[3][7] = {\n"
         + lines([[f"{value:.3f}f" for value in row] for row in ROWS], ", ", "  {", "}, // one")
         + "};\n",
    "matlab": "% 3 maps\nA = [" + "; ...\n".join(" ".join(map(str, row)) for row in ROWS) + "];\n",
    "matlab lines": "A = [\n" + lines(ROWS) + "]\n",
    "variables": lines([[f"{name} = {list(column)}"] for name,
                        column in zip("abcdefp", zip(*ROWS))]),
    "parts": f"A = {[[row[:2], row[2:4]] for row in ROWS]}\nb = {[row[4:6] for row in ROWS]}\n"
             f"probs = {[row[6] for row in ROWS]}\n",
    "json": json.dumps(ROWS),
    "json objects": json.dumps({"name": "x", "maps": [dict(zip("abcdefp", r)) for r in ROWS]}),
    "json parts": json.dumps([{"weight": r[6], "matrix": [r[:2], r[2:4]], "offset": r[4:6]}
                              for r in ROWS], indent=1),
    "npy": npy(ROWS), "npy by columns": npy(ROWS, ">f4", "F"), "npy of halves": npy(ROWS, "<f2"),
}
WITHOUT = {
    "stacked": "\n".join(map(lines, MATRICES)),
    "homogeneous": "".join(lines([*matrix, [0, 0, 1]]) for matrix in MATRICES),
    "nested": str(MATRICES), "npy": npy(MATRICES),
    "matlab": "".join(f"W{i} = [{lines(m, after=';')}];\n" for i, m in enumerate(MATRICES)),
    "entry": "mine {\n" + "\n".join(map(lines, MATRICES)) + "}",
}


@pytest.mark.parametrize("form", WITH_PROBABILITIES)
def test_a_form_gives_the_numbers_without_a_word(tmp_path, form):
    for name in ["code.txt"] + ["code.json"] * form.startswith("json"):
        told, rows = convert(tmp_path, WITH_PROBABILITIES[form], name)
        assert (told, rows.tolist()) == ("", ROWS)


@pytest.mark.parametrize("form", WITHOUT)
@pytest.mark.parametrize("name", ["code.txt", "code.ifs"])
def test_matrices_of_two_by_three_are_no_rows(tmp_path, form, name):
    told, rows = convert(tmp_path, WITHOUT[form], name)
    assert (told, rows[:, :6].tolist()) == ("", BARE)


@pytest.mark.parametrize("header, unit", [("r s theta phi e f", 1), ("sx sy θ φ h k", 1),
                                          ("r s theta(rad) phi(rad) e f", math.pi / 180)])
def test_scales_and_angles(tmp_path, header, unit):
    table = [[0.5, 0.25, 30 * unit, -60 * unit, 1, 2], [0.5, -0.5, 90 * unit, 90 * unit, 0, 0]]
    _, rows = convert(tmp_path, header + "\n" + lines(table))
    root = math.sqrt(3)
    assert rows[:, :6] == pytest.approx(np.array([[root / 4, root / 8, 0.25, 0.125, 1, 2],
                                                  [0, 0.5, 0.5, 0, 0, 0]]), abs=1e-13)


@pytest.mark.parametrize("given, taken, word", [
    ([0.5, 0.625, 1], [0.5, 0.125, 0.375], "cumulative"),
    ([0, 0.25, 0.75], [0, 0.25, 0.75], "lower bounds"),
    # Running sums -0.25, 0.25, 1: the first never reaches a number from 0 to 1.
    ([-0.25, 0.5, 0.75], [0, 0.25, 0.75], "negative"),
    ([0.5, -0.25, 0.25], [0.5, 0, 0.5], "negative"),
    ([1, 1, 2], [0.25, 0.25, 0.5], ""), ([0.5, 0.5, 1], [0.25, 0.25, 0.5], "")])
def test_probabilities(tmp_path, given, taken, word):
    told, rows = convert(tmp_path, "x {\n" + lines([[*row, p] for row, p in zip(BARE, given)])
                         + "}")
    assert rows[:, 6].tolist() == taken
    assert word in told and bool(told) == bool(word)


@pytest.mark.parametrize("content, word", [
    ("a,b,c,d,e,f,share\n" + lines(ROWS, ","), '"share" is not read'),
    ("Codes\nfrom my notes\n" + lines(ROWS), "line 2 is taken for a title"),
    (f"w = {ROWS}\nw[0][0] = 0.7\n", "line 2 is not read"),
    (f"Here it is:\n```\n{lines(ROWS)}```\n", "outside the fenced block"),
    ("x {\n" + lines(ROWS[:2]) + "}\n" + lines(ROWS[2:]), "line 5 has numbers outside"),
    (".5 0 0 0 .5 0\n.5 0 .5 0 .5 0\n", "every map is singular"),
    (lines(zip(*ROWS[:2], *ROWS[:2])), "each column is read as a map")])
def test_what_is_guessed_or_passed_over_is_said(tmp_path, content, word):
    assert word in convert(tmp_path, content)[0]


def flame(*transforms, more=""):
    return "<flame>" + "".join(f"<xform {one}/>" for one in transforms) + more + "</flame>"


HALF = 'weight="1" linear="1" coefs=".5 0 0 .5 0 0"'


@pytest.mark.parametrize("content, cause", [
    ("u v x y m n\n" + lines(BARE), "must name the columns"),
    ("r s theta phi e f\n.5 .5 1.047 1.047 0 0\n", "degrees or in radians"),
    (".5 .1 .2\n.1 .3 .1\n.4 .1 .1\n.1 .4 .3\n.2 .1 .3\n.1 .5 .2\n", "three matrices"),
    (lines([[0.1] * 13] * 2), "3D"), (str([[[0.5] * 4] * 3] * 2), "3D"),
    ("a b c d e f g h i j k l\n" + lines([[0.1] * 12]), "3D"),
    ("@G\n$dim=2\nf1=[1/2,0,0,1/2]\nA=(f1|f2)*A\n", "IFStile"),
    (flame(HALF, HALF + ' julian="0.5" julian_power="2"'),
     'nonlinear: it uses the variation "julian"'),
    (flame(HALF + ' chaos="1 0"', HALF), "xaos"), (flame(HALF) * 2, "--entry"),
    ("<svg/>", "no flame"), (npy(np.zeros((2, 2, 2))), "(2, 2, 2)"), (npy(ROWS)[:-1], "ends early"),
    (npy([1j], "c16"), "complex"), (f"u = {ROWS}\nv = {ROWS[:2]}", "second list"),
    ("[[0.5, 0, 0, 0.5, 0, 0],\n [0.5, 0, 0, s, 1, 0]]", 'line 2: "s" is not a number'),
    ("[[0.5, 0, 0, 0.5, 0, 0], [0.5", "not closed"), (b"PK\x03\x04", "ZIP"),
    ("<a>" * 100_000, "not valid XML"), ("w = " + "(" * 100_000 + "123456", "32 levels"),
    ("e,f,r,theta\n0,0,0.5,30\n1,0,0.5\n", "line 3: column 4 is missing"),
    (npy(np.zeros((1001, 7))), "1000 maps"), (str([ROWS[0]] * 1001), "1000 maps"),
    (flame(*[HALF] * 1001), "1000 maps"), (side_by_side("abcdef", [BARE[0]] * 1001), "1000 maps"),
], ids=lambda value: value if len(value) < 25 and isinstance(value, str) else "")
def test_what_is_unclear_or_out_of_reach_is_refused_by_name(tmp_path, content, cause):
    assert cause in convert(tmp_path, content, status=2)[0]


def test_a_linear_flame_is_mirrored_and_has_its_post_and_final_transforms(tmp_path):
    first = 'weight="3" linear="0.25" linear3D="0.25" swirl="0" coefs="1 .25 -.5 1 2 4"'
    second = HALF + ' post="0 1 -1 0 1 0"'
    text = "<flames>" + flame(HALF) + flame(first, second).replace("<flame", '<flame name="B"')
    _, rows = convert(tmp_path, text + "</flames>", "two.flame", "--entry", "b")
    assert rows.tolist() == [[0.5, 0.25, -0.125, 0.5, 1, -2, 0.75], [0, 0.5, -0.5, 0, 1, 0, 0.25]]
    _, rows = convert(tmp_path, flame(HALF, more='<finalxform linear="1" coefs="1 0 0 1 2 0"/>'))
    assert rows.tolist() == [[0.5, 0, 0, 0.5, 1, 0, 1]]


def test_our_own_flame_comes_back_whole(tmp_path):
    fern = ROOT / "configs/codes/fern.json"
    ifsfit("convert", fern, tmp_path / "fern.flam3")
    ifsfit("convert", tmp_path / "fern.flam3", tmp_path / "back.json")
    assert json.loads((tmp_path / "back.json").read_text()) == json.loads(fern.read_text())


@pytest.mark.parametrize("maps, warns", [(63, False), (64, True)])
def test_more_maps_than_fractint_loads_get_a_warning(tmp_path, maps, warns):
    (tmp_path / "many.csv").write_text(lines([[0.1, 0, 0, 0.1, i, i % 7] for i in range(maps)],
                                             ","))
    told = ifsfit("convert", tmp_path / "many.csv", tmp_path / "many.ifs").stderr
    assert ("Fractint loads at most 63" in told) == warns


@pytest.mark.parametrize("call", [
    "matrix({})", "transform: matrix({});", "new DOMMatrix([{}])", "ctx.transform({})",
    "cairo.Matrix({})", "ctx.setTransform({})", "w = matrix(c({}), nrow=2)"])
def test_a_call_that_lists_by_columns_is_refused_and_its_cure_works(tmp_path, call):
    by_columns = [[a, c, b, d, e, f] for a, b, c, d, e, f in BARE]
    text = "".join(call.format(", ".join(map(str, row))) + "\n" for row in by_columns)
    assert "header a c b d e f" in convert(tmp_path, text, status=2)[0]
    assert convert(tmp_path, "a c b d e f\n" + lines(by_columns))[1][:, :6].tolist() == BARE


@pytest.mark.parametrize("text", [f"np.matrix({BARE})", f"Matrix({BARE})",
                                  "".join(f"np.matrix({row})\n" for row in BARE)])
def test_a_matrix_of_rows_is_read(tmp_path, text):
    assert convert(tmp_path, text)[1][:, :6].tolist() == BARE


@pytest.mark.parametrize("separator", ",;\t| ")
@pytest.mark.parametrize("note", ["stem\n(main)", 'a "big"\r\n\r\none', "1,2\n3;4", "# 1", "x ; y",
                                  "see\n# below // it"])
def test_a_quoted_cell_may_hold_anything_in_any_place(tmp_path, separator, note):
    for row, column in [(0, 0), (1, 0), (1, 4), (2, 7), (3, 7), (3, 0)]:
        table = [[*cells[:column], "name", *cells[column:]] for cells in ["abcdefp", *ROWS]]
        table[row][column] = note if row else "the\nname"
        file = io.StringIO()
        csv.writer(file, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC).writerows(table)
        told, rows = convert(tmp_path, file.getvalue(), "code.csv")
        assert (told, rows.tolist()) == ("", ROWS)


SUMS = np.sum(ROWS, axis=0).tolist()
NAMED = "name,a,b,c,d,e,f,p\n" + lines(ROWS, ",", "map,")


@pytest.mark.parametrize("content, cause", [
    (NAMED + lines([SUMS], ",", "Total,"), "line 5: this is a row of totals"),
    (NAMED + ",,,,,,,1\n", "line 5: this is a row of totals"),
    (NAMED.replace("map", '"a\nb"') + "Sum:,,,,,,,1\n", "line 8: this is a row of totals"),
    (lines([*ROWS, SUMS]), "the totals of the others"),
    (NAMED + lines([SUMS], ",", ","), "the totals of the others"),
    (NAMED.replace("map", '"'), "line 2: a quote opens here"),
    (NAMED.replace("map", '"stem', 1), "line 2: a quote opens here"),
    ("a,b,c,d,e,f,cumulative\n" + lines([[*r, p] for r, p in zip(BARE, [0, 0.5, 0.8])], ","),
     "lower bounds")])
def test_totals_stray_quotes_and_lower_bounds_are_named(tmp_path, content, cause):
    assert cause in convert(tmp_path, content, status=2)[0]


def test_a_map_that_is_the_sum_of_the_others_is_read_with_a_warning(tmp_path):
    maps = [[0.25, 0, 0, 0.25, 0, 1], [0.25, 0, 0, 0.25, 1, 0], [0.5, 0, 0, 0.5, 1, 1]]
    told, rows = convert(tmp_path, lines(maps))
    assert "row of totals" in told and rows[:, :6].tolist() == maps
