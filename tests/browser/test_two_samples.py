CSV = "arm,score\n" + "".join(f"<b>new</b>,{v}\n" for v in (4, 6, 7, 9, 12, 15)) + "old,1\nold,2\nold,6\n"


def test_an_uploaded_file_gives_an_estimation_plot(visit):
    visitor = visit("two_samples")
    visitor.upload(CSV)
    visitor.choose("first", "<b>new</b>")
    assert visitor.table()["Delta method"][0] == "5.83"
    assert sorted(visitor.traces("estimation")["old"]["y"]) == [1, 2, 6]
    assert "difference in the mean (<b>new</b> − old)" in visitor.text
    assert "score" not in visitor.page.url

    with visitor.rerun():
        visitor.control("paired").get_by_text("Paired").click()
    assert "Paired samples need equal lengths" in visitor.text
