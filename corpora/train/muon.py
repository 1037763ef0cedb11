"""Muon, which learns from fewer lines than Adam. PyTorch's computes in bf16 even on CPUs that emulate it."""

from collections.abc import Iterable

import torch

HAS_BF16 = torch.cpu._is_avx512_bf16_supported()
MOMENTUM, WEIGHT_DECAY = 0.93, 0.08
_QUINTIC = 3.4445, -4.7750, 2.0315  # of the Newton-Schulz iteration
_ITERATIONS = 5
_ADAM_RMS = 0.2  # steps are as large as Adam's, so that one learning rate serves both


class Muon(torch.optim.Optimizer):
    def __init__(self, groups: Iterable[dict[str, object]]) -> None:
        """A group's `blocks` is the number of matrices that each of its weights stacks: 4 in an LSTM."""
        super().__init__(groups, {"lr": 0.0, "blocks": 1})

    @torch.no_grad()
    def step(self) -> None:
        for group in self.param_groups:
            for weight in group["params"]:
                momentum = self.state[weight].setdefault("momentum", torch.zeros_like(weight))
                momentum.lerp_(weight.grad, 1 - MOMENTUM)
                blocks = weight.grad.lerp(momentum, MOMENTUM).flatten(1).unflatten(0, (group["blocks"], -1))
                size = group["lr"] * _ADAM_RMS * max(blocks.shape[1:]) ** 0.5
                weight.mul_(1 - group["lr"] * WEIGHT_DECAY)
                weight.sub_(_orthogonalised(blocks).reshape(weight.shape), alpha=size)


def _orthogonalised(matrices: torch.Tensor) -> torch.Tensor:
    if matrices.shape[1] > matrices.shape[2]:  # the same result from the smaller Gram matrix
        return _orthogonalised(matrices.mT).mT
    x = matrices / matrices.norm(dim=(1, 2), keepdim=True).clamp(min=1e-7)
    x = x.bfloat16() if HAS_BF16 else x
    a, b, c = _QUINTIC
    for _ in range(_ITERATIONS):
        gram = x @ x.mT
        x = torch.baddbmm(x, torch.baddbmm(gram, gram, gram, beta=b, alpha=c), x, beta=a)
    return x
