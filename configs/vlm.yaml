# A vision-language model votes beside the default engines. Install its client with: pip install ".[vlm]"
# The pages go to the server that `url` names. If it needs a key, put that in OCRFUSE_VLM_KEY, never here.
version: 1
pages: scans
output: out
lang: en
engines: [tesseract, rapidocr, crnn, vlm]
set:
  vlm:
    # url: http://localhost:8000/v1  # there is no default: name your own server
    # model: Qwen/Qwen3-VL-32B-Instruct
    send: unsure-pages  # or: pages, for all of them; unsure-lines, for the crops of doubtful lines
    image_size: 2000  # pixels on the longer side
    max_tokens: 8000  # a dense newspaper page needs more
    timeout: 120  # seconds for one reply
    retries: 3
