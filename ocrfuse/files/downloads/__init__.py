"""Fetching files over HTTP. These modules import requests, so import them only when there is an address."""
