import numpy as np

MONTHS = [3, 5, 6, 8, 11, 12, 15, 17, 21, 24, 26, 30]
CSV = "patient,months,outcome\n" + "".join(f"p{i},{t},{'dead' if i % 3 else 'alive'}\n" for i, t in enumerate(MONTHS))


def height(visitor, trace, t):
    curve = visitor.traces("curves")[trace]
    return np.interp(t, curve["x"], curve["y"])


def test_changing_c_moves_the_curve_of_an_uploaded_file(visit):
    visitor = visit("survival")
    visitor.upload(CSV)
    assert "8 events (outcome is dead), 4 censored" in visitor.page.get_by_test_id("stSidebar").inner_text()
    assert visitor.control("k").first.bounding_box()["y"] < 700
    data = height(visitor, "Beta product", 10)
    visitor.type("k", 10)
    assert height(visitor, "Prior guess", 10) < height(visitor, "Beta process", 10) < data
    visitor.click("Use no prior")
    assert height(visitor, "Beta product", 10) == data


def test_editing_the_table_of_steps_changes_c(visit):
    visitor = visit("survival?c=steps")
    editor = visitor.control("csteps").first
    editor.scroll_into_view_if_needed()
    box = editor.bounding_box()
    # The grid is a canvas: this is the last cell of its first row.
    visitor.page.mouse.dblclick(box["x"] + box["width"] - 30, box["y"] + 52, delay=80)
    cell = visitor.page.locator("#portal input")
    cell.fill("300")
    with visitor.rerun():
        cell.press("Enter")
    assert visitor.traces("weight")["Prior weight c(t)"]["y"][0] == 300
