def test_a_prior_from_a_second_file_is_carried_to_another_page(visit):
    visitor = visit("prior_choice?draws=10000")
    visitor.upload("weight\n1\n2\n3\n4\n10\n")
    assert "without ties" in visitor.text
    visitor.choose("origin", "Earlier data")
    with visitor.rerun():
        earlier = {"name": "earlier.csv", "mimeType": "text/csv", "buffer": b"weight\n20\n22\n25\n"}
        visitor.page.locator(".st-key-earlier_file input[type=file]").set_input_files(earlier)
    assert "The prior conflicts with the data" in visitor.text
    medians = visitor.traces("sensitivity")["Posterior median"]["y"]
    assert medians[0] < 5 < 20 < medians[-1]

    chosen = visitor.table()["Exact Bayes"]
    visitor.click("Use this prior on the other pages")
    visitor.go("Five statisticians")
    assert visitor.table()["Exact Bayes"] == chosen
