def test_shuffles_move_the_points_and_pile_up_without_a_rerun(visit):
    visitor = visit("two_samples?v=2&view=shuffle")
    assert "Randomisation test of no difference, two-sided: p =" in visitor.page.locator(".st-key-answer").inner_text()
    part, runs = visitor.page.locator(".st-key-part-shuffle"), visitor.runs

    def places():
        return part.locator(".mark").evaluate_all("marks => marks.map(mark => mark.style.transform)")

    before = places()
    part.get_by_role("button", name="Shuffle once").press("Enter")
    assert len(before) == 60 and places() != before
    part.get_by_role("button", name="100 more").click()
    counts = part.locator("[data-count]").evaluate_all("bars => bars.map(bar => +bar.dataset.count)")
    assert sum(counts) == 101 and visitor.runs == runs and visitor.errors == []
