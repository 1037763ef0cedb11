"""The page generator, and the scripts that train the shipped models and measure the product."""
