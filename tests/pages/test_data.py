import json
import re
from pathlib import Path

import pytest

from driver import Driver, plain
from ui.exports.script import script

FILES = Path(__file__).parents[1] / "engine" / "data" / "files"
GROUPS = "g,x\n" + "".join(f"{'ab'[i % 2]},{i}.5\n" for i in range(30))


def opened(file=None, **link):
    page = Driver("data", **link)
    return page.upload((FILES / file).read_bytes(), Path(file).name) if file else page


def preview(page):
    """The header cells, and the rows without their numbers."""
    (markup,) = [element.proto.body for element in page.app.get("html") if "bl-preview" in element.proto.body]
    head, *rows = (re.findall("(?s)<t[hd][ >].*?</t[hd]>", row)[1:] for row in re.findall("(?s)<tr>.*?</tr>", markup))
    return list(map(plain, head)), [list(map(plain, row)) for row in rows]


def paste(page, text):
    page.app.text_area(key="pasted").set_value(text)
    return page.click("Use the pasted data")


def test_an_example_is_previewed_with_types_and_missing_counts():
    head, rows = preview(opened(data="lung"))
    assert {"status text 0 missing", "calories number 47 missing"} <= set(head)
    assert rows[0][:2] == ["306", "dead"] and rows[0][-1] == "missing"


def test_each_way_to_data_carries_over_to_another_page():
    page = opened().set("data", "faithful")
    assert page.go("five").record.link["data"] == "faithful"
    page.go("data").set("data", "sim_exponential")
    assert len(preview(page)[1]) == 30 and page.go("five").record.link["data"] == "sim_exponential"
    paste(page.go("data"), "4,5 5,5 6,5 9,5")
    assert preview(page)[1] == [["4.5"], ["5.5"], ["6.5"], ["9.5"]]
    assert page.go("five").record.settings["Data"] == "Your pasted data" and "data" not in page.record.link
    page.go("data").set("data", "rivers").set("data", "own")
    assert preview(page)[1][0] == ["4.5"]


def test_the_page_says_how_the_file_was_read_and_what_was_skipped():
    text = opened("same/footnotes.csv").text
    assert "Read as text in UTF-8, separated by commas, decimal point, header on line 1: 4 rows and 3 columns." in text
    assert "line 6 “Source: field office”" in text


@pytest.mark.parametrize(
    ("content", "id", "value", "head", "first"),
    [
        ("1,5\n2,5\n", "separator", "Comma", "column 1 number 0 missing", ["1", "5"]),
        ("x;y\n1.200;3\n2.950;4\n", "decimal", "Comma: 1.234,5", "x number 0 missing", ["1200", "3"]),
        ("a,10\nb,20\n", "header_row", 1, "a text 0 missing", ["b", "20"]),
        ("red\ngreen\n", "header_row", 0, "value text 0 missing", ["red"]),
        ("x\n5\n6\n7\n", "first_row", 3, "x number 0 missing", ["6"]),
        (b"\xe8as\n1\n", "encoding", "Central European (cp1250)", "čas number 0 missing", ["1"]),
        ("x\n<0.5\n1.2\n3\n", "type", "Number", "x number 1 missing", ["missing"]),
        ("x\n1\n2\n", "type", "Category", "x category 0 missing", ["1"]),
    ],
)
def test_the_preview_follows_an_override(content, id, value, head, first):
    page = opened().upload(content)
    before = preview(page)
    after = preview(page.set(id, value))
    assert (after[0][0], after[1][0]) == (head, first) and after != before
    assert preview(page.click("Reset to automatic")) == before


def test_missing_codes():
    page = opened().upload("x\n-99\n1\n2\n")
    assert "-99 lies far from the other values" in page.text
    next(box for box in page.app.text_input if box.label == "Missing codes").set_value("-99; refused")
    assert preview(page.run())[1] == [["missing"], ["1"], ["2"]]


def test_another_sheet_starts_afresh_and_an_empty_one_is_refused():
    page = opened("same/cover_sheet.xlsx").set("header_row", 3).set("sheet", "Rain")
    assert preview(page)[1][0] == ["2024-05-01", "1.234"]
    assert "every cell is empty" in page.set("sheet", "Blank").problems()[0]
    assert preview(page.click("Keep the data below"))[1][0] == ["2024-05-01", "1.234"] and not page.problems()


def test_a_bad_file_or_paste_leaves_the_data_in_place():
    page = opened().upload(GROUPS)
    before = preview(page)
    assert "PDF" in page.upload(b"%PDF-1.4", "report.pdf").problems()[0]
    assert "Try other settings" not in page.text
    assert "empty" in paste(page, " ").problems()[0]
    assert "can't be on line 99" in page.set("header_row", 99).problems()[0]
    assert preview(page) == before


def test_a_refused_file_can_be_read_with_other_settings():
    page = opened().upload(GROUPS).upload("a,b\n1,2\n3,4\n5,6,7\n", "long.csv")
    assert "Line 4 has 3 cells" in page.problems()[0] and preview(page)[1][0] == ["a", "0.5"]
    assert preview(page.set("last_row", 3))[1] == [["1", "2"], ["3", "4"]] and not page.problems()


def test_filters_stack_reach_other_pages_and_can_be_undone():
    page = opened().upload(GROUPS).set("tool", "Filter rows").set("values", ["b"]).click("Apply the filter")
    page.set("filter", "x").set("keep", "All but these values").set("values", ["1.5"]).click("Apply the filter")
    assert len(preview(page)[1]) == 14 and "15 of 30 rows kept: g is “b”." in page.go("five").text
    page.go("data").click("Undo").click("Undo").set("tool", "Filter rows")
    page.set("filter", "x").set("low", 99.0).click("Apply the filter")
    assert "no row in which x is at least 99" in page.problems()[0] and len(preview(page)[1]) == 30
    assert preview(page.set("low", 28.0).click("Apply the filter"))[1] == [["a", "28.5"], ["b", "29.5"]]


def test_a_filter_that_no_longer_fits_is_removed_with_a_notice():
    page = (
        opened()
        .upload(GROUPS)
        .set("tool", "Filter rows")
        .set("values", ["b"])
        .click("Apply the filter")
        .set("header_row", 0)
    )
    assert "were removed" in page.text and len(preview(page)[1]) == 31


def test_a_filter_on_an_example_travels_in_the_link():
    page = (
        opened(data="lung").set("tool", "Filter rows").set("filter", "age").set("high", 40.0).click("Apply the filter")
    )
    assert preview(opened(**page.record.link)) == preview(page) and len(preview(page)[1]) == 3
    assert "not valid" in opened(data="lung", steps=json.dumps([["subset", [3], {}]])).text


def test_it_asks_which_way_round_dates_are_and_then_gives_the_duration():
    page = opened("dates_either_way.csv")
    assert "could be day first or month first" in page.text
    page.click("Day first: 31/12/2024").set("tool", "Duration").click("Add the duration")
    assert [row[-1] for row in preview(page)[1]] == ["62", "29"]
    head = preview(page.set("unit", "Weeks").click("Add the duration"))[0]
    assert head[2:] == ["duration in weeks number 0 missing"]


def test_it_offers_to_expand_a_table_of_counts():
    page = opened("counts.csv").click("Yes, repeat each row that often")
    assert preview(page)[1] == [["0"], ["0"], ["0"], ["1"], ["1"], ["5"]]


def test_overrides_and_steps_are_written_into_another_pages_script(tmp_path, monkeypatch):
    content = '"a ""g""\n=1+1";x\n**u**;1.200\nv;2.950\n**u**;3.100\n**u**;4.400\n'
    page = opened().upload(content).set("decimal", "Comma: 1.234,5").set("tool", "Filter rows")
    page.set("values", ["**u**"]).click("Apply the filter")
    source = script(page.go("five").record).replace("from bootlab import engine as bl", "import engine as bl")
    (tmp_path / "data.csv").write_text(content)
    monkeypatch.chdir(tmp_path)
    exec(source, names := {})
    assert names["table"]["x"].tolist() == [1200, 3100, 4400]


def test_the_preview_does_not_grow_with_the_data():
    wide = ",".join(f"c{j}" for j in range(120)) + "\n" + (",".join(map(str, range(120))) + "\n") * 500
    page = opened().upload(wide)
    head, rows = preview(page)
    assert (len(head), len(rows)) == (50, 56)
    assert preview(page.set("columns", "Columns 101 to 120"))[1][0][-1] == "119"
