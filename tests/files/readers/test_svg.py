"""SVG: its size, drawing it at any other, and keeping it away from everything outside."""

import gzip
import socketserver
import sys
import threading
from contextlib import chdir
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.files.making import png_file
from tests.files.specimens import SCENE, data_link, saved, specimens, svg_file
from wdview.core.geometry import Axis, Rect
from wdview.core.parallel import Cancelled
from wdview.files.errors import FileError
from wdview.files.readers.drawings import renderer
from wdview.files.readers.read import decode_picture, read_picture
from wdview.files.readers.svg import draw_svg, svg_size


def drawing(tmp_path, attributes, body=""):
    path = tmp_path / "é 猫.svg"
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {attributes}>{body}</svg>')
    return path


@pytest.mark.parametrize(
    ("attributes", "size"),
    [
        ('viewBox="5,5 40 30"', (40, 30)),
        ('width="1in" height="36pt"', (96, 48)),
        ('width="80" viewBox="0 0 40 30"', (80, 60)),
        ('width="100%" height="100%" viewBox="0 0 40 30"', (40, 30)),
    ],
)
def test_the_size_is_the_stated_one(tmp_path, attributes, size):
    assert svg_size(drawing(tmp_path, attributes)) == size


def test_a_drawing_fills_any_size_exactly_with_straight_alpha(tmp_path):
    body = '<rect x="10" width="5" height="5" fill="red" opacity="0.2"/>'
    expected = np.zeros((6, 50, 4), np.uint8)
    expected[:3, :25] = 255, 0, 0, 51
    assert_array_equal(draw_svg(drawing(tmp_path, 'viewBox="10 0 10 10"', body), (50, 6)), expected)


def test_without_anti_aliasing_alpha_is_hard_whatever_the_file_asks(tmp_path):
    body = '<circle cx="5" cy="5" r="4" style="shape-rendering:geometricPrecision"/>'
    path = drawing(tmp_path, 'viewBox="0 0 10 10"', body)
    assert set(draw_svg(path, (40, 40), antialias=False)[..., 3].ravel()) == {0, 255}
    smooth = draw_svg(path, (40, 40))[..., 3]
    assert len(np.unique(smooth)) > 2
    assert smooth.sum() / 255 == pytest.approx(np.pi * 16**2, rel=0.01)


@pytest.mark.parametrize(
    "text", ["", "<svg", "<html/>", "<svg/>", '<svg viewBox="a b c d"/>', None]
)
def test_bad_input_gets_a_sentence(tmp_path, text):
    if text is not None:
        (tmp_path / "bad.svg").write_text(text)
    for attempt in svg_size, lambda path: draw_svg(path, (8, 8)):
        with pytest.raises(FileError, match=r"^Cannot open bad\.svg: "):
            attempt(tmp_path / "bad.svg")


RED = '<rect width="32" height="24" fill="red"/>'


def opened(body, *attributes):
    return decode_picture(svg_file(body, *attributes), "a.svg")


@pytest.mark.parametrize(
    "data",
    [
        b"\xef\xbb\xbf\r\n" + svg_file(RED),
        b'\n<?xml version="1.0"?>\n<!-- ' + b"licence " * 1000 + b"-->" + svg_file(RED),
        svg_file(RED).decode().encode("utf-16"),
        '<?xml version="1.0" encoding="Shift_JIS"?><!--猫-->'.encode("sjis") + svg_file(RED),
        b'<!DOCTYPE svg [<!ENTITY ink "red">]>' + svg_file(RED.replace("red", "&ink;")),
        b'<svg viewBox="0 0 32 24"><defs><path id="a" d="M0 0H32V24H0"/></defs>'
        b'<use xlink:href="#a" fill="red"/></svg>',
        gzip.compress(svg_file(RED)),
        svg_file(f'<image width="32" height="24" href="{data_link(svg_file(RED), "svg+xml")}"/>'),
    ],
    ids=["BOM", "comment", "UTF-16", "Shift JIS", "entity", "pasted", "gzip", "embedded"],
)
def test_a_drawing_opens_however_it_was_saved(data):
    picture = decode_picture(data, "a")
    assert_array_equal(picture.frames[0], np.full((24, 32, 4), (255, 0, 0, 255)))
    assert picture.notes == ()


def test_a_drawing_is_its_own_truth_in_any_region():
    drawing = decode_picture(specimens()["shapes.svg"], "a").drawing
    whole, region = SCENE.repeat(3, axis=0).repeat(5, axis=1), Rect(37, 5, 160, 50)
    assert_array_equal(drawing.draw((160, 72))[..., :3], whole)
    truth = drawing.truth(Axis(32, 160), Axis(24, 72), region)
    assert_array_equal(truth[..., :3], whole[region.slices])


def test_a_truth_on_nodes_has_its_pixels_centred_on_them():
    drawing = opened('<rect x="1" width="3" height="4"/>', 'width="4" height="4"').drawing
    nodes = Axis(4, 7, "nodes")
    # Result pixel 1 lies midway between source pixels 0 and 1, which is on the shape's edge.
    alpha = drawing.truth(nodes, nodes, Rect(0, 0, 7, 7))[3, :, 3]
    assert alpha.tolist() == pytest.approx([0, 128, 255, 255, 255, 255, 255], abs=1)


@pytest.mark.parametrize(
    ("attributes", "body", "colour"),
    [
        ('style="background-color: #00f"', "", [0, 0, 255, 255]),
        ('style="fill:red;background: rgb(0, 128, 0) none"', "", [0, 128, 0, 255]),
        ('id="top"', "<style>rect{fill:red} #top {background:White}</style>", [255] * 4),
        ('style="enable-background:new 0 0 1 1"', "", [0] * 4),
        ('style="background:var(--paper)"', "", [0] * 4),
    ],
)
def test_the_background_colour_is_kept(attributes, body, colour):
    assert opened(body, f'viewBox="0 0 1 1" {attributes}').frames[0].ravel().tolist() == colour


@pytest.mark.parametrize("family", ["No Such Font", "sans-serif", "monospace", "cursive", ""])
def test_text_falls_back_to_an_installed_font(family):
    picture = opened(f'<text y="20" font-size="20" font-family="{family}">HH</text>')
    if sys.platform == "win32" and "No common font" in "".join(picture.notes):
        pytest.skip("no fonts are installed, as under Wine")
    assert (picture.frames[0][..., 3] > 128).sum() > 40


@pytest.fixture
def server():
    """On this machine alone. It notes what it is asked for."""
    asked = []

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            asked.append(self.rfile.readline())

    with socketserver.TCPServer(("127.0.0.1", 0), Handler) as listening:
        thread = threading.Thread(target=listening.serve_forever, args=(0.01,))
        thread.start()
        yield f"http://127.0.0.1:{listening.server_address[1]}", asked
        listening.shutdown()
        thread.join()


def test_a_drawing_reads_no_other_file_and_no_network(tmp_path, monkeypatch, server):
    address, asked = server
    monkeypatch.chdir(tmp_path)
    for name in ("beside.png", "#beside"):
        (tmp_path / name).write_bytes(saved(SCENE, "PNG"))
    (tmp_path / "beside.svg").write_bytes(svg_file(f'<g id="a">{RED}</g>'))
    (tmp_path / "shape.xml").write_text(RED)
    (tmp_path / "red.css").write_text("rect { fill: red !important }")
    absolute = tmp_path / "beside.png"
    links = ["beside.png", "#beside", "beside.svg", absolute, absolute.as_uri(), f"{address}/a.png"]
    body = "".join(
        f'<image width="32" height="24" href="{link}"/>'
        f'<image width="32" height="24" xlink:href="{link}"/><use href="{link}#a"/>'
        f'<filter id="f{n}"><feImage href="{link}"/></filter>'
        f'<rect width="32" height="24" filter="url(#f{n})"/>'
        for n, link in enumerate(links)
    )
    body += f'<image width="32" height="24" href="{data_link(svg_file(body), "svg+xml")}"/>'
    body += f'<style>@import "red.css"; @import "{address}/a.css";</style>'
    body += '<rect width="32" height="24" fill="none"/>&file;&web;'
    entities = f'<!ENTITY file SYSTEM "shape.xml"><!ENTITY web SYSTEM "{address}/a.xml">'
    path = tmp_path / "a.svg"
    path.write_bytes(
        f'<!DOCTYPE svg SYSTEM "{address}/a.dtd" [{entities}]>'.encode() + svg_file(body)
    )
    picture = read_picture(path)
    assert not picture.frames[0].any()
    assert not draw_svg(path, (64, 48)).any()
    assert asked == []
    assert "links to other files" in picture.notes[0]


def test_an_embedded_picture_past_the_limit_is_left_out_with_a_note():
    picture = opened(f'<image width="9" height="9" href="{data_link(png_file(60000, 60000))}"/>')
    assert picture.notes == ("It is drawn without its embedded pictures that cannot be drawn.",)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (svg_file("<g>" * 300 + "</g>" * 300), "nested more than 200 deep"),
        (svg_file("<g/>" * 2000), "more than 1,000 elements"),
        (gzip.compress(svg_file(" " * 3_000_000)), "more than 2 MB"),
        (b'<!DOCTYPE svg [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + svg_file("&b;"), "entities"),
        (b'<!DOCTYPE svg [<!ENTITY a "%b">]>' % (b"a" * 9000) + svg_file("&a;" * 300), "entities"),
        (svg_file("\n<g>\n</a>\n"), "line 3"),
        (svg_file(RED)[:-9], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_limits_hold_for_a_drawing(monkeypatch, data, cause):
    monkeypatch.setattr("wdview.files.readers.drawings.document.MOST_ELEMENTS", 1000)
    monkeypatch.setattr("wdview.files.readers.drawings.document.MOST_BYTES", 2 << 20)
    with pytest.raises(FileError, match=cause):
        decode_picture(data, "a.svg")


ENDLESS = svg_file(
    '<filter id="f"><feTurbulence baseFrequency="0.1" numOctaves="2000000000"/></filter>'
    '<rect width="900" height="900" filter="url(#f)"/>',
    'width="900" height="900"',
)


def test_a_drawing_that_never_ends_is_stopped_and_the_next_is_drawn(monkeypatch):
    with monkeypatch.context() as impatient:
        impatient.setattr("wdview.files.readers.svg.SECONDS", 0)
        impatient.setattr("wdview.files.readers.svg.SECONDS_A_MEGAPIXEL", 0)
        with pytest.raises(FileError, match="takes more than 0 seconds"):
            decode_picture(ENDLESS, "a.svg")
    assert opened(RED).frames[0][..., 0].min() == 255


def test_drawing_can_be_cancelled(tmp_path):
    (tmp_path / "a.svg").write_bytes(ENDLESS)
    cancel = threading.Event()
    threading.Timer(0.1, cancel.set).start()
    with pytest.raises(Cancelled):
        read_picture(tmp_path / "a.svg", cancel=cancel)


def test_drawing_does_not_hold_on_to_the_working_folder(tmp_path):
    renderer._end_idle()
    (folder := tmp_path / "work").mkdir()
    with chdir(folder):
        read_picture(drawing(tmp_path, 'width="4" height="4"'))
    if sys.platform == "linux":  # where removing the folder would succeed anyway
        assert not Path(f"/proc/{renderer._idle[0].pid}/cwd").samefile(folder)
    folder.rmdir()
