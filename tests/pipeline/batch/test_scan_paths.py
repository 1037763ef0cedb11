"""Results name their scan by a path from their own folder."""

from PIL import Image

import ocrfuse
from ocrfuse.formats import read
from ocrfuse.formats.builtin import BUILT_IN
from ocrfuse.formats.conversion import Conversion
from tests.bench import drawn


def test_the_scan_is_found_from_the_results_of_run_fuse_and_convert(bench, tmp_path):
    scan = bench.scan("box 1/p1.png", 1)
    (tmp_path / "far/away").mkdir(parents=True)
    bench.out.symlink_to(tmp_path / "far/away")
    bench.run(format="alto,page,hocr,tei", keep_engines=True)
    ocrfuse.fuse([bench.out, bench.out / "engines/steady"], output="fused/again", strategy="average")
    conversion = Conversion([bench.out], tmp_path / "a/b/c", [BUILT_IN["page"]], glyphs=False, encoding=None)
    assert not list(conversion.run())
    files = [path for folder in ("out", "fused", "a") for path in (tmp_path / folder).rglob("p1.*[lr]")]
    assert len(files) == 6
    assert all((path.parent / read(path).pages[0].image).samefile(scan) for path in files)
    assert 'facs="p1.png"' in (bench.out / "box 1.tei.xml").read_text()


def test_each_page_of_a_book_can_have_an_image_of_its_own(bench):
    drawn(1).save("book.tif", save_all=True, append_images=[drawn(2)])
    bench.run("book.tif", format="alto", keep_images=True)
    image = read(bench.out / "book-0002.alto.xml").pages[0].image
    assert (image, Image.open(bench.out / image).tobytes()) == ("book-0002.png", drawn(2).tobytes())
