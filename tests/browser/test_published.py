from playwright.sync_api import expect


def test_a_row_links_to_the_page_that_shows_it(visit):
    visitor = visit("published?paper=kim-lee")
    assert visitor.table()["16. Breslow: estimate"][:3] == ["1.51", "", "1.509"]
    with visitor.context.expect_page() as opened:
        visitor.page.get_by_role("row").filter(has_text="Breslow: estimate").get_by_role("link").click()
    expect(opened.value.locator(".bl-table").first).to_contain_text("90% from")
    assert "/cox?" in opened.value.url
