"""All that a run stores: results, their records, the cache, the report and corrections."""
