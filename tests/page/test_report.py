"""The page that `report` writes, used as a reader would."""

import shlex

import pytest
from browser import settle
from runs import AWKWARD, SHAPES
from tool import paretino


def listed(page, column=1):
    return page.locator(f"#probes tbody td:nth-child({column})").all_inner_texts()


def drawn(page, selector, what):
    return page.locator(selector).evaluate_all(f"plots => plots.map(plot => plot.{what})")


def point_at(page, x, y):
    place = page.locator("#front").evaluate(
        """(plot, [x, y]) => {
            const [{ xaxis, yaxis }, box] = [plot._fullLayout, plot.getBoundingClientRect()];
            return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + yaxis.d2p(y)];
        }""",
        [x, y],
    )
    page.mouse.move(*place)
    page.wait_for_selector("#tip:visible")
    return place


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_fits_a_phone_and_prints(run, visit, shape):
    page, status = visit(run(shape)), paretino("status", run(shape))
    assert len(listed(page)) == len(status["probes"])
    assert not any(word in page.inner_text("body") for word in ("NaN", "undefined", "null"))
    assert page.pdf().startswith(b"%PDF")
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 375")


def test_pointing_shows_a_probe_and_a_click_chooses_it_everywhere(run, visit):
    page, status = visit(run("three")), paretino("status", run("three"))
    assert f"Probe {status['balanced']}, the balanced choice" in page.inner_text("#card")
    probe = max(status["probes"], key=lambda one: one["values"][0])
    place = point_at(page, *probe["values"][:2])
    assert f"Probe {probe['id']}\n" in page.inner_text("#tip")
    shown = [float(text) for text in page.locator("#tip dd").all_inner_texts()]
    assert shown == pytest.approx(probe["setpoints"] + probe["values"], rel=1e-4)
    page.mouse.click(*place)
    settle(page)
    number = str(probe["id"])
    assert shlex.split(page.inner_text("#apply")) == [
        "paretino",
        "apply",
        str(run("three")),
        number,
    ]
    assert page.get_attribute("#parallel .chosen", "data-id") == number
    assert page.inner_text("#probes .chosen td") == number
    assert page.inner_text("#through") == f"probe {number}"


def test_a_brush_filters_the_table_and_fades_the_front(run, visit):
    page, probes = visit(run("two")), paretino("status", run("two"))["probes"]
    box = page.locator("#parallel .grip").first.bounding_box()
    page.mouse.move(box["x"] + 14, box["y"] + 1)
    page.mouse.down()
    page.mouse.move(box["x"] + 14, box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()
    upper = {one["id"] for one in probes if one["setpoints"][0] > -1.5}
    assert 0 < len(upper) < len(probes) and set(map(int, listed(page))) == upper
    assert page.locator("#parallel .lines :is(.front, .dominated)").count() >= len(upper) - 1
    plotted = drawn(page, "#front", "data.slice(0, -1)")[0]
    pairs = [zip(one["customdata"], one["marker"]["opacity"], strict=True) for one in plotted]
    assert {number for each in pairs for number, opacity in each if opacity > 0.5} == upper
    page.click("#clear")
    assert len(listed(page)) == len(probes)


def test_the_table_sorts_and_filters(run, visit):
    page, status = visit(run("categories")), paretino("status", run("categories"))
    flows = sorted(one["setpoints"][1] for one in status["probes"])
    for expected in (flows, flows[::-1]):
        page.click("#probes th:has-text('flow')")
        assert [float(text) for text in listed(page, 7)] == expected
    page.fill("#search", "PUMP")
    assert listed(page) == ["4"]
    page.fill("#search", "")
    page.check("#only-front")
    assert sorted(map(int, listed(page))) == sorted(status["front"])


def test_bars_limits_targets_and_the_record_are_there(run, visit):
    page, status = visit(run("categories")), paretino("status", run("categories"))
    front = drawn(page, "#front", "data.at(-2)")[0]
    expected = [2 * status["probes"][number - 1]["deviations"][0] for number in front["customdata"]]
    assert front["error_x"]["array"] == pytest.approx(expected) and min(expected) > 0
    assert "target 60" in page.text_content("#front")
    assert "at most 5" in page.text_content("#limits")
    assert "10 more probes are expected" in page.inner_text("#outlook")
    for words in ("30 to 120 in steps of 0.5", "flow <= 22", "pump was blocked", "built-in", "UTC"):
        assert words in page.inner_text("#record")
    side = [one["readings"]["humidity"] for one in status["probes"] if "readings" in one]
    assert drawn(page, "#side .plot", "data[0].y") == [side]


@pytest.mark.parametrize("shape", ["one", "two", "three", "scattered", "categories", "drift"])
def test_slices_and_contours_are_the_model_of_predict(run, visit, shape):
    page, status = visit(run(shape)), paretino("status", run(shape))
    names, own = status["setpoints"], status["probes"][status["balanced"] - 1]["setpoints"]

    def predicted(moves):
        point = dict(zip(names, own, strict=True)) | moves
        if not isinstance(point.get("solvent", ""), str):
            point["solvent"] = ["water", "methanol", "ether"][point["solvent"]]
        words = [f"{name}={value}" for name, value in point.items()]
        return paretino("predict", run(shape), *words)["predictions"]

    for index, traces in enumerate(drawn(page, "#slices .plot", "data")):
        output, name = index // len(names), names[index % len(names)]
        line = {trace.get("name"): trace for trace in traces}
        x, y = line["mean"]["x"], line["mean"]["y"]
        readings = [one["values"][output] for one in status["probes"] if one["values"][output]]
        rounding = 2e-3 * (max(readings) - min(readings))
        for at in (0, len(x) // 2, -1):
            expected = predicted({name: x[at]})[output]
            assert y[at] == pytest.approx(expected["mean"], abs=rounding)
            deviation = line["mean"]["customdata"][at]
            assert deviation == pytest.approx(expected["deviation"], rel=0.02, abs=rounding)
            assert "high" not in line or line["low"]["y"][at] < y[at] < line["high"]["y"][at]
    if len(names) > 1:
        page.select_option("#mapped", index=output)
        page.select_option("#map-across", index=1)
        settle(page)
        contour = drawn(page, "#contour", "data[0]")[0]
        expected = predicted({names[1]: contour["x"][30], names[0]: contour["y"][7]})[output]
        assert contour["z"][7][30] == pytest.approx(expected["mean"], abs=rounding)


def test_a_band_is_narrowed_as_predict_narrows_it(run, visit):
    (traces,) = drawn(visit(run("line")), "#slices .plot", "data")
    mean = next(trace for trace in traces if trace.get("name") == "mean")
    at = len(mean["x"]) // 2
    (expected,) = paretino("predict", run("line"), f"x={mean['x'][at]}")["predictions"]
    # So small a variance has few digits in the core's f32.
    assert mean["customdata"][at] == pytest.approx(expected["deviation"], rel=0.3)


def test_what_the_constraints_forbid_is_shaded(run, visit):
    page, probes = visit(run("categories")), paretino("status", run("categories"))["probes"]
    probe = next(one for one in probes if one["setpoints"][0] > 100 and one["state"] == "measured")
    page.click(f"#probe{probe['id']}")
    settle(page)
    along = drawn(page, "#slices .plot", "layout.shapes.filter(one => one.name == 'forbidden')")
    (flow,), (solvent,) = along[1:3]
    assert flow["x0"] == pytest.approx(22 - probe["setpoints"][0] / 6, rel=0.07)
    assert [flow["x1"], solvent["x0"], solvent["x1"]] == [10, 1.5, 2.5]
    assert page.locator("#contour .layer-above .shapelayer path").first.is_visible()


def test_names_stay_text(run, visit):
    page = visit(run("awkward"))
    values = paretino("status", run("awkward"))["probes"][0]["values"]
    point_at(page, *values)
    assert page.evaluate("window.hit") is None
    assert page.locator("main img, main a, #tip img, #tip b").count() == 0
    assert page.inner_text("h1") == page.title() and page.title() in AWKWARD
    assert "&amp; $x$, min" in page.text_content("#front")
    assert "<b>水</b>" in page.text_content("#slices")
    assert "<img src=x onerror=hit=1>" in page.inner_text("#tip")
