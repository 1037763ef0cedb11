"""The print model's network, with batch normalisation for training, and its export to kraken."""

import copy
from pathlib import Path

import torch
from torch import nn

from corpora.generator.text import ALPHABET

HEIGHT = 40
CLASSES = {character: number for number, character in enumerate(ALPHABET, start=1)}
# Kernel, filters and stride. Strides stand in for pooling, which is slow on a CPU.
CONVOLUTIONS = [(5, 32, (2, 2)), (3, 64, (2, 2)), (3, 64, (1, 1)), (3, 96, (2, 1)), (3, 96, (2, 1))]
ROWS_LEFT = 3
MEMORIES = [160]


class PrintNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.convolutions, self.norms, self.memories = nn.ModuleList(), nn.ModuleList(), nn.ModuleList()
        channels = 1
        for kernel, filters, stride in CONVOLUTIONS:
            self.convolutions.append(nn.Conv2d(channels, filters, kernel, stride, kernel // 2, bias=False))
            self.norms.append(nn.BatchNorm2d(filters))
            channels = filters
        channels *= ROWS_LEFT
        for size in MEMORIES:
            self.memories.append(nn.LSTM(channels, size, batch_first=True, bidirectional=True))
            channels = 2 * size
        self.output = nn.Linear(channels, len(CLASSES) + 1)

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        x = images.contiguous(memory_format=torch.channels_last)
        for convolution, norm in zip(self.convolutions, self.norms, strict=True):
            x = norm(convolution(x)).relu_()
        x = x.permute(0, 3, 2, 1).flatten(2)
        for memory in self.memories:
            x = memory(x)[0]
        return self.output(x).transpose(1, 2)


def export(network: PrintNetwork, path: Path) -> None:
    """Write a kraken model. kraken has no batch normalisation, so it is folded into the convolutions."""
    from kraken.lib.vgsl import TorchVGSLModel
    from kraken.models import write_safetensors

    network = copy.deepcopy(network).eval()
    layers = [f"Cr{kernel},{kernel},{filters},{y},{x}" for kernel, filters, (y, x) in CONVOLUTIONS]
    layers += ["S1(1x0)1,3", *(f"Lbx{size}" for size in MEMORIES), f"O1c{len(CLASSES) + 1}"]
    model = TorchVGSLModel(
        vgsl=f"[1,{HEIGHT},0,1 {' '.join(layers)}]",
        codec={character: [number] for character, number in CLASSES.items()},
        model_type=["recognition"],
        seg_type="baselines",
        one_channel_mode="L",
        legacy_polygons=False,
        full_contrast=True,  # tells the kraken engine that it learnt from ocrfuse's own strips
    )
    folded = map(nn.utils.fuse_conv_bn_eval, network.convolutions, network.norms)
    weights = [
        weight for layer in (*folded, *network.memories, network.output) for weight in layer.parameters()
    ]
    with torch.no_grad():
        for target, weight in zip(model.parameters(), weights, strict=True):
            target.copy_(weight)
    write_safetensors([model.half()], path)
