from tests.pipeline.bench import bench

__all__ = ["bench"]
