"""Data as people type them: each habit gives the right values, and each doubt a warning with the other reading."""

import json

import pytest

import engine as bl

SCORES = "name,score\nA,41\nB,52\nC,63\nD,44\n"


def read(text, **keywords):
    return bl.read_table(text=text, **keywords)


def values(table):
    return table.frame.astype(object).where(table.frame.notna(), None).to_dict("list")


def other(text, kind, index=0):
    """The table under an alternative, whose keywords must survive being saved."""
    alternative = [found for found in read(text).reading.alternatives if found.kind == kind][index]
    return values(read(text, **json.loads(json.dumps(alternative.keywords))))


def warning(text, kind):
    (note,) = [note for note in read(text).reading.doubts if note.kind == kind]
    return note


@pytest.mark.parametrize(
    ("text", "quoted"),
    [
        (SCORES + "Class average,50\nStd Dev,9.83\nN,4", ["Class average | 50", "Std Dev | 9.83", "N | 4"]),
        (SCORES + "Mean,50\nSEM,4.92", ["Mean | 50", "SEM | 4.92"]),
        (SCORES + "SD,9.83\nMean,50", ["SD | 9.83", "Mean | 50"]),
        (SCORES + "Min,41\nMax,63", ["Min | 41", "Max | 63"]),
        (SCORES + "Median,48", ["Median | 48"]),
        (SCORES + "Total (n=4),200", ["Total (n=4) | 200"]),
        (SCORES + "Mean ± SD,50 ± 9.8", ["Mean ± SD"]),
        (SCORES + "\nMean,51", ["Mean | 51"]),
        (SCORES + ",200", ["200"]),
        ("name,score\nTotal,200\nA,41\nB,52\nC,63\nD,44", ["line 2 “Total | 200”"]),
        ("name,score\nA,41\nB,52\nSubtotal,93\nC,63\nD,44\nSubtotal,107\nGrand total,200", ["93", "107", "200"]),
        ("score\n41\n52\n63\n44\nMean\n50", ["Mean", "50"]),
    ],
)
def test_a_summary_is_left_out_and_quoted(text, quoted):
    assert values(read(text))["score"] == [41, 52, 63, 44]
    assert all(words in warning(text, "summary_skipped") for words in quoted)
    assert len(other(text, "summary_skipped")["score"]) == len(text.replace("\n\n", "\n").split("\n")) - 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("score\n41\n52\n63\n44\n\n50", "“50” stands apart and is the mean of the rest"),
        ("score\n41\n52\n63\n44\n200", "“200” is the sum of the rest"),
        ("score\n41\n52\n63\n44\n50\n9.83", "The first is the mean of the rest"),
        (SCORES + "Összesen,200", "“Összesen | 200” is the sum"),
        (SCORES + "Total,210", "“Total | 210” has the label of one"),
        ("name,score\nWorld,200\nA,41\nB,52\nC,63\nD,44", "“World | 200” is the sum"),
    ],
)
def test_what_only_looks_like_a_summary_is_kept_and_quoted(text, words):
    assert len(read(text)) > 4 and words in warning(text, "possible_summary")
    assert other(text, "possible_summary")["score"] == [41, 52, 63, 44]


def test_columns_may_differ_in_length():
    text = "A,B\n5,1\n7,2\n4,3\n9,4\n,10"
    assert values(read(text)) == {"A": [5, 7, 4, 9, None], "B": [1, 2, 3, 4, 10]}
    assert "“10”" in warning(text, "possible_summary")


@pytest.mark.parametrize("odd", ["over 60 months,alive", "\nstill being followed,alive", "more than five years,dead"])
def test_an_odd_last_row_is_no_footnote(odd):
    text = "months,status\n4,dead\n12,dead\n31,alive\n45,dead\n" + odd
    assert len(read(text)) == 5
    assert f"“{odd.strip().split(',')[0]}” in row 5" in warning(text, "odd_cells")
    assert other(text, "odd_cells")["months"] == [4, 12, 31, 45, None]


@pytest.mark.parametrize(
    "text",
    ["x\n4\n12\ndid not finish", "x\n4\n12\nMean: 8", "g,x\nA,4\nB,5\n\nC 7", "g,x\nA,4\nB,5\nMaria de la Cruz,"],
)
def test_a_skipped_line_that_could_be_data_is_quoted(text):
    assert len(read(text)) == 2
    assert text.split("\n")[-1].rstrip(",") in warning(text, "possible_data_skipped")
    assert len(other(text, "possible_data_skipped")["x"]) == 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Heights (cm)\n172 168 181 175 169", {"Heights (cm)": [172, 168, 181, 175, 169]}),
        ("Heights (cm)\n172 168 181\n175 169", {"Heights (cm)": [172, 168, 181, 175, 169]}),
        ("Class 7b\nHeights in cm:\n172, 168, 181", {"Heights in cm": [172, 168, 181]}),
        ("Times of the class\n250 310 275 290", {"Times of the class": [250, 310, 275, 290]}),
        ("Weights in kg\n72,5 68,1 80,0", {"Weights in kg": [72.5, 68.1, 80]}),
        ("IQ\n98,102,110,105", {"IQ": [98, 102, 110, 105]}),
        ("people\n1,234,567\n2,345,678\n12,456,789", {"people": [1234567, 2345678, 12456789]}),
        ("pay\n34 000\n45 500\n51 250", {"pay": [34000, 45500, 51250]}),
        ("Age Blood pressure\n34 120\n45 135\n51 128", {"Age": [34, 45, 51], "Blood pressure": [120, 135, 128]}),
        ("Height (cm) Weight (kg)\n170 65\n182 80", {"Height (cm)": [170, 182], "Weight (kg)": [65, 80]}),
        ("time cal\n0.45 0.3\n0.45 0.8", {"time": [0.45, 0.45], "cal": [0.3, 0.8]}),
        ("Subject time\n1 0.5\n1 0.75", {"Subject": [1, 1], "time": [0.5, 0.75]}),
        ("count, spray\n10, A\n7, B", {"count": [10, 7], "spray": ["A", "B"]}),
        ("count spray\n10 A\n7 B", {"count": [10, 7], "spray": ["A", "B"]}),
        ("yes,no,yes,yes\nno,no,yes", {"value": ["yes", "no", "yes", "yes", "no", "no", "yes"]}),
        ("x = [1, 2, 3]\ny = [4, 5, 7]", {"x": [1, 2, 3], "y": [4, 5, 7]}),
        ("4, 5, 6 and 7.5.", {"value": [4, 5, 6, 7.5]}),
        ("12 cm, 15 cm, 11 cm", {"value": [12, 15, 11]}),
        ("12cm 15cm 11cm", {"value": [12, 15, 11]}),
        ("12 cm\n15 cm\n11 cm", {"value": [12, 15, 11]}),
        ("who;w\nAnn;61 kg\nBo;72,5kg\nCy;NA", {"who": ["Ann", "Bo", "Cy"], "w": [61, 72.5, None]}),
        ("5 mg,10 mg\n1,2\n3,4", {"5 mg": [1, 3], "10 mg": [2, 4]}),
        ("yes, no, yes, yes, no", {"value": ["yes", "no", "yes", "yes", "no"]}),
        ("answer\nfully agree, agree, agree", {"answer": ["fully agree", "agree", "agree"]}),
        ("H T T H", {"value": ["H", "T", "T", "H"]}),
        ("colour\ndark blue\ndark red\ndark blue\ndark red", {"colour": ["dark blue", "dark red"] * 2}),
        ("lap\n1:23.4\n1:25.0\n1:19.6", {"lap": [83.4, 85, 79.6]}),
        ("1:23.4, 1:25.0, 59.6", {"value": [83.4, 85, 59.6]}),
        ("time\n25:30:00\n1:02:03\n100:00:01", {"time": [91800, 3723, 360001]}),
        ("time,x\n09:30,1\n14:15,2", {"time": ["09:30", "14:15"], "x": [1, 2]}),
        ("titre,x\n1:10,1\n1:40,2", {"titre": ["1:10", "1:40"], "x": [1, 2]}),
        ("year,DJF\n1880,***\n1881,-.17\n1882,.06", {"year": [1880, 1881, 1882], "DJF": [None, -0.17, 0.06]}),
        ("unit,n\nINF,4\nART,5\nCAV,6\nINF,7", {"unit": ["INF", "ART", "CAV", "INF"], "n": [4, 5, 6, 7]}),
        ("who,x\nA,41\nB,52\nMax,44", {"who": ["A", "B", "Max"], "x": [41, 52, 44]}),
        ("side,x\nE,3\nS,2\nW,1\nN,7", {"side": ["E", "S", "W", "N"], "x": [3, 2, 1, 7]}),
        ("g,x\nGood,3\nPoor,1\nAverage,2\nAverage,5", {"g": ["Good", "Poor", "Average", "Average"], "x": [3, 1, 2, 5]}),
        ("x,note\n1,late\n2,\n3,\n4,ill\n5,wet", {"x": [1, 2, 3, 4, 5], "note": ["late", None, None, "ill", "wet"]}),
    ],
)
def test_plain_habits_are_read_without_a_warning(text, expected):
    table = read(text)
    assert values(table) == expected
    assert table.reading.doubts == ()


def test_the_unit_is_noted_and_two_units_are_not_merged():
    (note,) = read("12 cm, 15 cm, 11 cm").notes
    assert note.kind == "unit_dropped" and "cm" in note
    assert "“cm” and “m”" in warning("12 cm, 1.5 m, 11 cm", "mixed_units")
    assert other("dose,y\n5 mg,1\n10 mg,2\n5 mg,3\n10 mg,4", "left_as_labels")["dose"] == [5, 10, 5, 10]


def test_labels_among_numbers_stay_as_written():
    assert values(read("code,n\n1.10,4\n1E5,5\nA,6\n007,7"))["code"] == ["1.10", "1E5", "A", "007"]


@pytest.mark.parametrize(
    ("text", "taken", "offered"),
    [
        ("Annual income\n34 120\n45 935\n51 528", [34120, 45935, 51528], [34, 45, 51]),
        ("IQ\n98,102,110\n105,120,131", [98, 102, 110, 105, 120, 131], [98, 105]),
        ("1,5\n2,5", [1.5, 2.5], [1, 2]),
        ("4.1 5.2\n5.3 4.4", [4.1, 5.3], [4.1, 5.2, 5.3, 4.4]),
    ],
)
def test_of_two_plausible_readings_one_is_taken_and_the_other_offered(text, taken, offered):
    assert next(iter(values(read(text)).values())) == taken
    assert "could also be" in warning(text, "separator_guessed")
    assert next(iter(other(text, "separator_guessed").values())) == offered


@pytest.mark.parametrize("typo", ["4.l", "l.5", "4.O", "4..1", "12q"])
def test_a_mistyped_first_value_is_named(typo):
    assert any(f"“{typo}”" in note for note in read(f"{typo}\n5.3\n6.2\n4.8").reading.doubts)


@pytest.mark.parametrize(
    "text",
    [
        "Control: 4.1, 5.3, 6.2\nTreated: 7.0, 6.5, 8.1, 7.7",
        "Control: 4.1, 5.3, 6.2; Treated: 7.0, 6.5, 8.1, 7.7",
        "Results\nControl:\n4,1; 5,3; 6,2\nTreated:\n7; 6,5\n8,1; 7,7",
        "Control,4.1,5.3,6.2\nTreated,7.0,6.5,8.1,7.7",
        "Control 4.1 5.3 6.2\nTreated 7.0 6.5 8.1 7.7",
        "Control <- c(4.1, 5.3, 6.2)\nTreated <- c(7.0, 6.5, 8.1, 7.7)",
        "Control\n4.1\n5.3\n6.2\n\nTreated\n7.0\n6.5\n8.1\n7.7",
    ],
)
def test_labelled_lists_are_groups(text):
    means = read(text).frame.groupby("group")["value"].mean()
    assert means.to_dict() == pytest.approx({"Control": 5.2, "Treated": 7.325})


def test_labelled_lists_with_units_are_no_table_of_words():
    found = values(read("A: 4 cm; 5 cm\nB: 6 cm; 7 cm\nC: 8 cm; 9 cm"))
    assert found == {"group": list("AABBCC"), "value": [4, 5, 6, 7, 8, 9]}


def test_lists_of_one_length_can_be_columns():
    assert other("Before: 4, 5, 6\nAfter: 5, 7, 9", "lists_read") == {"Before": [4, 5, 6], "After": [5, 7, 9]}


@pytest.mark.parametrize("text", ["6, 6+, 7, 9+, 10, 13", "6\n6+\n7\n9+\n10\n13", "time\n6\n6 +\n7\n9+\n10\n13"])
def test_a_plus_marks_a_censored_time(text):
    table = read(text)
    assert values(table) == {"time": [6, 6, 7, 9, 10, 13], "event": [1, 0, 1, 0, 1, 1]}
    coding = bl.event_coding(table["event"])
    assert (coding.event, coding.certain, table.reading.doubts) == (1, True, ())


def test_other_marks_are_censoring_only_if_the_user_says_so():
    assert values(read("kids\n0\n1\n2\n3+\n1")) == {"kids": ["0", "1", "2", "3+", "1"]}
    assert other("6, 6*, >7, 9", "odd_cells") == {"value": [6, 6, 7, 9], "event": [1, 0, 0, 1]}
    assert "“12+”" in warning("months\n3\n5\n12+\n12+", "censoring_guessed")


QUALTRICS = 'id,Q1,Age\nResponse ID,Do you smoke?,Your age\n"{""ImportId"":""_recordId""}",{},{}\n'


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("id,Do you smoke?,Age\n,Response,Response\n", ["id", "Do you smoke?", "Age"]),
        (QUALTRICS, ["id", "Q1", "Age"]),
        ("Subject,Smoking,Body\n,habit,mass\n", ["Subject", "Smoking habit", "Body mass"]),
        ("id,Mother,\n,smokes,age\n", ["id", "Mother smokes", "Mother age"]),
        (",Before,After\nid,x,x\n", ["id", "Before x", "After x"]),
        ("id,smokes,age\n<int>,<chr>,<dbl>\n", ["id", "smokes", "age"]),
    ],
)
def test_a_header_of_several_rows(header, names):
    table = read(header + "1,Yes,34\n2,No,51\n3,No,28")
    assert values(table) == dict(zip(names, ([1, 2, 3], ["Yes", "No", "No"], [34, 51, 28]), strict=True))
    assert table.reading.doubts == ()


@pytest.mark.parametrize("groups", ["Control,,Treated,", "Control,,Treated", "Control,Control,Treated,Treated"])
def test_groups_over_repeated_names_are_joined_to_them(groups):
    found = values(read(f"{groups}\nweight,length,weight,length\n1,10,3,30\n2,20,4,40"))
    assert list(found) == ["Control weight", "Control length", "Treated weight", "Treated length"]
    assert found["Treated weight"] == [3, 4]


def test_a_first_row_of_words_that_may_be_data_is_kept():
    text = "name,t1,t2\nAnn,absent,absent\nBo,3,4\nCy,5,6"
    assert len(read(text)) == 3
    assert other(text, "header_guessed", 1)["t1"] == [3, 5]


def test_labels_left_blank_under_their_group():
    note = warning("diet,gain\nA,1\n,2\n,3\nB,4\n,5\n,6", "blank_labels")
    assert note.columns == ("diet",) and "4 rows" in note


@pytest.mark.parametrize(
    "text",
    [
        "# A tibble: 2 × 2\n  name    `my score`\n  <chr>        <dbl>\n1 Ann Lee       41  \n2 Bo            52.5",
        "#>   name    `my score`\n#>   <chr>        <dbl>\n#> 1 Ann Lee       41\n#> 2 Bo            52.5",
        "┌─────────┬──────────┐\n│ name    ┆ my score │\n│ ---     ┆ ---      │\n│ str     ┆ f64      │\n"
        "╞═════════╪══════════╡\n│ Ann Lee ┆ 41.0     │\n│ Bo      ┆ 52.5     │\n└─────────┴──────────┘",
    ],
)
def test_a_table_as_a_console_prints_it(text):
    table = read(text)
    assert values(table) == {"name": ["Ann Lee", "Bo"], "my score": [41, 52.5]}
    assert table.reading.doubts == ()


@pytest.mark.parametrize("rows", [(1, 2, 3), (56, 58, 61)])
def test_the_row_numbers_of_a_data_frame_join_no_list(rows):
    text = "   speed dist\n" + "".join(f"{row:<2}     {i + 4}    {9 - i}\n" for i, row in enumerate(rows))
    found = values(read(text))
    assert (found["speed"], found["dist"]) == ([4, 5, 6], [9, 8, 7])


def test_a_printout_that_is_cut_short_says_so():
    text = "# A tibble: 30 × 1\n      x\n  <dbl>\n1   4.5\n2   6\n# ℹ 28 more rows"
    assert values(read(text)) == {"x": [4.5, 6]} and "28 more rows" in warning(text, "printout_cut_short")


def test_a_long_list_of_uneven_lines_stays_one_list():
    assert read("1 2 3\n4 5\n" * 100).frame.shape == (500, 1)


def test_an_alternative_keeps_the_keywords_that_were_given():
    (found,) = read("x;g\n1;7\n-999;7\n3;?\n4;7", missing=["7"], types={"g": "text"}).reading.alternatives
    assert found.keywords == {"types": {"g": "text"}, "missing": ["7", "-999"]}
    assert (found.kind, found.note.columns) == ("possible_missing_code", ("x",))
