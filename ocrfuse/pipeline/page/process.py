"""One page's way, from top to bottom. Each step has the module of its name."""

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import make_cascade
from ocrfuse.layout.styles.marking import mark_styles
from ocrfuse.model import Page
from ocrfuse.pipeline.page.check_language import check_language
from ocrfuse.pipeline.page.engines import PageEngines
from ocrfuse.pipeline.page.finish import finish
from ocrfuse.pipeline.page.fuse import fuse
from ocrfuse.pipeline.page.inputs import PageInput
from ocrfuse.pipeline.page.look_again import look_again
from ocrfuse.pipeline.page.orient import orient
from ocrfuse.pipeline.page.readings import PageReadings
from ocrfuse.pipeline.page.recognise import recognise
from ocrfuse.pipeline.page.segment import segment
from ocrfuse.pipeline.page.transcribe import transcribe
from ocrfuse.pipeline.page.transcripts import weigh_transcripts
from ocrfuse.vote.page import PageVote


def process_page(
    given: PageInput, engines: PageEngines, vote: PageVote, job: Job
) -> tuple[Page, PageReadings]:
    """The finished page in the scan's coordinates, and the readings that it was voted from."""
    cascade = make_cascade(job, vote.lexicon)
    upright = orient(given, engines)
    segmentation = segment(upright, given.layout, engines, job.lang)
    readings = recognise(upright, segmentation, given.existing, engines, cascade)
    if revised := look_again(upright, readings, engines, job.lang):
        readings = recognise(upright, revised, given.existing, engines, cascade)
    voted = fuse(readings, vote)
    readings.language = check_language(voted.lines, readings, upright.image, engines, vote.lexicon)
    transcribe(voted, readings, upright.image, engines)
    voted = weigh_transcripts(voted, readings, vote.lexicon, given.agreement)
    mark_styles([(line.image, line.words) for line in voted.lines if line.image], upright.image.pixels)
    return finish(voted, job), readings
