from tests.browser.driver import look_at, settle


def test_an_entry_opens_its_contract_on_the_price_page(visit):
    tab = visit("/papers")
    assert tab.text_content("#papers-differing") == "32"
    look_at(tab, "#table-2-opinions")
    assert "Recursion" in tab.text_content("#table-2-opinions")
    look_at(tab, "#table-4-1")
    assert tab.text_content("#redone-0") == "10.3320"
    tab.click("#table-2 a:text-is('3.467098')")
    tab.wait_for_selector("#price")
    settle(tab)
    assert tab.text_content("#price").startswith("3.4671")
    assert "Table 2 prints" in tab.text_content("#price-remarks")
