"""An operator's corrections: their journal, and how they are applied to the pages of a run."""
