"""No reader passes over a token in silence: a changed file gives another code, or a message."""
import re
import warnings

import numpy as np
import pytest

import built  # noqa: F401

import ifsfit

# What stands between < and > only names the code.
GOOD = {
    "python.txt": "<W> = np.array([[.5, .1, .2, .4, 1, 2, .3], [.3, .2, .1, .6, 3, 4, .7]])\n",
    "parts.txt": "<A> = [[[.5, .1], [.2, .4]], [[.3, .2], [.1, .6]]]\n<t> = [[1, 2], [3, 4]]\n"
                 "p = [.3, .7]\n",
    "matlab.txt": "<W1> = [.5 .1 1; .2 .4 2];\n<W2> = [.3 .2 3; .1 .6 4];\n",
    "c.txt": "<double> <w[][]> = {{.5, .1, .2, .4, 1, 2}, {.3, .2, .1, .6, 3, 4}};\n",
    "objects.json": '[{"a": 0.5, "b": 0.1, "c": 0.2, "d": 0.4, "e": 1, "f": 2, "p": 0.3},\n'
                    ' {"a": 0.3, "b": 0.2, "c": 0.1, "d": 0.6, "e": 3, "f": 4, "p": 0.7}]\n',
    "header.csv": "a,b,c,d,e,f,p\n.5,.1,.2,.4,1,2,.3\n.3,.2,.1,.6,3,4,.7\n",
    "angles.txt": "r s theta(deg) phi(rad) e f\n.5 .4 30 .6 1 2\n.3 .6 20 .7 3 4\n",
    "bare.txt": ".5 .1 .2 .4 1 2\n.3 .2 .1 .6 3 4\n",
    "fractint.ifs": "<one {>\n.5 .1 .2 .4 1 2 .3\n.3 .2 .1 .6 3 4 .7\n}\n"}
TOKEN = re.compile(r"<.+?>|[\d.]*\d|[A-Za-z_]+|\S")


def changes(token):
    if token[-1].isdigit():
        return ["0.35", "-" + token, "0.5*" + token, token + "/2", "zzz", ""]
    if token in "[{":
        return ["-" + token, "0.5*" + token, "zzz" + token]
    if token in "]}":
        return [token + "*2", token + "/2", token + " + 1"]
    return ["zzz"] if token.isalpha() and token != "np" else []


def read(path, text, marks=str.maketrans("", "", "<>")):
    """Its numbers, or None if there was a message."""
    path.write_text(text.translate(marks))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            return ifsfit.read_code(path).code.tolist()
        except (ifsfit.InputError, UserWarning):
            return None


@pytest.mark.parametrize("name", GOOD)
def test_each_changed_token_changes_the_code_or_gets_a_message(tmp_path, name):
    text = GOOD[name]
    code = read(tmp_path / name, text)
    assert code is not None
    changed = [text[:token.start()] + other + text[token.end():]
               for token in TOKEN.finditer(text) for other in changes(token[0])]
    assert [one for one in changed if read(tmp_path / name, one) == code] == []


def test_each_changed_token_of_a_flames_transforms_does_too(tmp_path):
    text = ("(flame)(xform weight='.3' linear='1' coefs='.5 .2 .1 .4 1 2' "
            "post='.9 .1 .2 .8 .5 .6'/)"
            "(xform weight='.7' linear='.5' coefs='.3 .1 .2 .6 3 4'/)(/flame)")

    def read_flame(one):
        return read(tmp_path / "a.flame", one, str.maketrans("()", "<>"))

    code = read_flame(text)
    assert code is not None
    changed = [text[:token.start()] + other + text[token.end():]
               for token in TOKEN.finditer(text) for other in changes(token[0])]
    assert [one for one in changed if read_flame(one) == code] == []


ROWS = np.array([[0.5, 0.1, 0.2, 0.4, 1, 2], [0.3, 0.2, 0.1, 0.6, 3, 4]] * 3)
MATLAB = "; ".join(" ".join(map(str, row)) for row in ROWS.T)


@pytest.mark.parametrize("text", [f"W = [{MATLAB}]'", f"W = [{MATLAB}].';",
                                  f"W = np.array({ROWS.T.tolist()}).T"])
def test_a_transposition_is_carried_out(tmp_path, text):
    (tmp_path / "code.txt").write_text(text)
    with pytest.warns(UserWarning, match="transposed"):
        assert (ifsfit.read_code(tmp_path / "code.txt").code[:, :6] == ROWS).all()


def test_arithmetic_in_the_rest_of_a_script_is_only_passed_over(tmp_path):
    (tmp_path / "code.txt").write_text(f"W = {ROWS.tolist()}\nx = p * np.dot(W, x)\n")
    with pytest.warns(UserWarning, match="line 2 is not read"):
        assert (ifsfit.read_code(tmp_path / "code.txt").code[:, :6] == ROWS).all()


def test_matrices_for_row_vectors_are_read_as_such(tmp_path):
    np.save(tmp_path / "code.npy", [[[a, c, 0], [b, d, 0], [e, f, 1]] for a, b, c, d, e, f in ROWS])
    with pytest.warns(UserWarning, match="column 0 0 1"):
        assert (ifsfit.read_code(tmp_path / "code.npy").code[:, :6] == ROWS).all()


def test_each_angle_has_its_own_unit(tmp_path):
    (row,) = read(tmp_path / "code.txt", f"r s theta(deg) phi(rad) e f\n.5 .5 30 {np.pi / 6} 0 0")
    assert row[:4] == pytest.approx([3 ** 0.5 / 4, -0.25, 0.25, 3 ** 0.5 / 4])


def test_a_column_that_is_headed_cumulative_is_read_so(tmp_path):
    (tmp_path / "code.csv").write_text("a,b,c,d,e,f,cumulative\n" + "".join(
        f".5,0,0,.5,{map},0,{total}\n" for map, total in enumerate([0.33, 0.66, 0.99])))
    with pytest.warns(UserWarning, match="cumulative"):
        assert ifsfit.read_code(tmp_path / "code.csv").code[:, 6] == pytest.approx([1 / 3] * 3)


def test_a_flame_has_weights_and_names_its_hidden_transforms(tmp_path):
    def flame(start="", second=""):
        (tmp_path / "a.flame").write_text(f"\ufeff<flame {start}>" + "".join(
            f"<xform weight='{weight}' linear='1' coefs='.5 0 0 .5 {weight} 0' {more}/>"
            for weight, more in [(0.25, ""), (0.5, second), (1, "")]) + "</flame>")
        return ifsfit.read_code(tmp_path / "a.flame").code[:, 6].tolist()

    assert flame() == [0.25, 0.5, 1]
    for options, hidden in [({"second": "plotmode='off'"}, "2"),
                            ({"start": "soloxform='1'"}, "13")]:
        with pytest.warns(UserWarning, match="invisible") as told:
            flame(**options)
        assert [str(one.message).split("transform ")[1][0] for one in told] == list(hidden)
