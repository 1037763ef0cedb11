"""The scripts that train and fit what is in `ocrfuse/data`."""
