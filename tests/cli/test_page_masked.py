"""The page packs its numbers, so a search of its text is not enough: this asks it for them."""

from strips import write_strip


def test_the_page_and_its_download_have_no_masked_count(show, tmp_path):
    counts = [3, 20, 9, 0, 14]
    areas = [{"code": f"a{i}", "cases": count, "pop": 1000} for i, count in enumerate(counts)]
    write_strip(tmp_path / "map.geojson", areas)
    flags = ["estimate", "map.geojson", "--id", "code", "--value", "cases", "--population", "pop"]
    saved = show(*flags, "--mask", 5, "--validate").download(tmp_path / "saved")
    saved.sort(key=lambda row: row["id"])
    assert [row["observed"] for row in saved] == ["", "20", "", "0", "14"]
    for row in (saved[0], saved[2]):
        assert row["raw_rate"] == row["residual"] == "" != row["rate"]
