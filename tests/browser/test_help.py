from playwright.sync_api import expect


def test_the_russian_guide_opens_from_the_menu_and_fits_a_phone(desk_of, underwriter):
    page = desk_of(underwriter, locale="ru-RU").page
    page.set_viewport_size({"width": 390, "height": 800})

    with page.expect_navigation():
        page.get_by_role("link", name="Справка").click()

    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    page.get_by_label("Содержание").get_by_role("link", name="Целевая премия").click()
    expect(page.get_by_role("heading", name="Целевая премия")).to_be_in_viewport()
