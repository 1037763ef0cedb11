"""The learnt layout model: one network groups the pieces of lines into blocks, and another orders those."""
