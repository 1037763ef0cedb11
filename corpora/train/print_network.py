"""The print model's network, with batch normalisation for training, and its way from and to kraken."""

import copy
from collections.abc import Sequence
from pathlib import Path

import torch
from torch import nn

from corpora.generator.alphabet import ALPHABET
from ocrfuse.engines.kraken import load_recogniser

HEIGHT = 40
CLASSES = {character: number for number, character in enumerate(ALPHABET, start=1)}
# Kernel and stride. Strides stand in for pooling, which is slow on a CPU.
CONVOLUTIONS = [(5, (2, 2)), (3, (2, 2)), (3, (1, 1)), (3, (2, 1)), (3, (2, 1))]
ROWS_LEFT = 3
WIDTHS = (32, 64, 64, 96, 96, 160)  # the filters of each convolution, then the LSTM's size
FILTER_RMS = 0.06  # about where training holds the filters, so that the learning rate suits them
NEW_CLASS_BIAS = -4.0
START_SHARE = 0.3  # a model that was trained further reads unseen books best with this much of its start


class PrintNetwork(nn.Module):
    def __init__(self, widths: Sequence[int] = WIDTHS) -> None:
        super().__init__()
        self.convolutions, self.norms = nn.ModuleList(), nn.ModuleList()
        channels = 1
        for (kernel, stride), filters in zip(CONVOLUTIONS, widths[:-1], strict=True):
            self.convolutions.append(nn.Conv2d(channels, filters, kernel, stride, kernel // 2, bias=False))
            self.norms.append(nn.BatchNorm2d(filters))
            channels = filters
        self.lstm = nn.LSTM(channels * ROWS_LEFT, widths[-1], batch_first=True, bidirectional=True)
        self.output = nn.Linear(2 * widths[-1], len(CLASSES) + 1)

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        x = images.contiguous(memory_format=torch.channels_last)
        for convolution, norm in zip(self.convolutions, self.norms, strict=True):
            x = (norm(convolution(x)) if norm.training else _folded(convolution, norm, x)).relu_()
        return self.output(self.lstm(x.permute(0, 3, 2, 1).flatten(2))[0]).transpose(1, 2)

    def matrices(self) -> list[nn.Parameter]:
        return list(self.convolutions[1:].parameters())


def _folded(convolution: nn.Conv2d, norm: nn.BatchNorm2d, x: torch.Tensor) -> torch.Tensor:
    """The same as `norm(convolution(x))` with fixed statistics, in one pass over the images."""
    scale = norm.weight / (norm.running_var + norm.eps).sqrt()
    weight, bias = convolution.weight * scale[:, None, None, None], norm.bias - scale * norm.running_mean
    return nn.functional.conv2d(x, weight, bias, convolution.stride, convolution.padding)


@torch.no_grad()
def start_from(network: PrintNetwork, path: Path, images: torch.Tensor) -> None:
    """Make `network` compute what the model at `path` does, which may be narrower and have other classes.

    What is new keeps its random inputs and gets outputs of zero. `images` calibrate the normalisation.
    """
    model = load_recogniser(path)
    weights = list(model.parameters())
    x = images
    for convolution, norm in zip(network.convolutions, network.norms, strict=True):
        weight, bias = weights.pop(0), weights.pop(0)
        filters, channels = weight.shape[:2]
        scale = weight.flatten(1).square().mean(1).sqrt().clamp(min=1e-6) / FILTER_RMS
        convolution.weight[:filters] = 0
        convolution.weight[:filters, :channels] = weight / scale[:, None, None, None]
        x = convolution(x)
        norm.running_mean.copy_(x.mean((0, 2, 3)))
        norm.running_var.copy_(x.var((0, 2, 3)))
        norm.weight[:filters] = scale * (norm.running_var[:filters] + norm.eps).sqrt()
        norm.bias[:filters] = bias + scale * norm.running_mean[:filters]
        x = norm.eval()(x).relu()
    if len(next(model.parameters())) == network.convolutions[0].out_channels:
        # Its edges and strokes serve any script, and training them takes a quarter of the time.
        network.convolutions[0].requires_grad_(False)
        network.norms[0].requires_grad_(False)
    size = weights[1].shape[1]
    for (name, target), weight in zip(network.lstm.named_parameters(), weights[:-2], strict=True):
        # By gate and unit; then by row of the image and channel, or by unit.
        groups = ROWS_LEFT if name.startswith("weight_ih") else 1
        old, new = weight.view(4, size, groups, -1), target.view(4, network.lstm.hidden_size, groups, -1)
        new[:, :size] = 0
        new[:, :size, :, : old.shape[3]] = old
    network.output.weight.zero_()
    network.output.bias.fill_(NEW_CLASS_BIAS)
    kept = {0: 0} | {CLASSES[c]: numbers[0] for c, numbers in model.codec.c2l.items() if c in CLASSES}
    by_direction = network.output.weight.view(len(CLASSES) + 1, 2, -1)
    by_direction[list(kept), :, :size] = weights[-2].view(-1, 2, size)[list(kept.values())]
    network.output.bias[list(kept)] = weights[-1][list(kept.values())]


def export(network: PrintNetwork, path: Path, start: Path | None = None) -> None:
    """Write a kraken model. kraken has no batch normalisation, so it is folded into the convolutions.

    Its weights are averaged with those of the model at `start`, if that has the same widths and classes.
    """
    from kraken.lib.vgsl import TorchVGSLModel
    from kraken.models import write_safetensors

    network = copy.deepcopy(network).eval()
    layers = [
        f"Cr{kernel},{kernel},{convolution.out_channels},{y},{x}"
        for (kernel, (y, x)), convolution in zip(CONVOLUTIONS, network.convolutions, strict=True)
    ]
    layers += ["S1(1x0)1,3", f"Lbx{network.lstm.hidden_size}", f"O1c{len(CLASSES) + 1}"]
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
    weights = [weight for layer in (*folded, network.lstm, network.output) for weight in layer.parameters()]
    with torch.no_grad():
        for target, weight in zip(model.parameters(), weights, strict=True):
            target.copy_(weight)
        if start and (earlier := load_recogniser(start)).codec.c2l == model.codec.c2l:
            pairs = list(zip(model.parameters(), earlier.parameters(), strict=True))
            if all(new.shape == old.shape for new, old in pairs):
                for new, old in pairs:
                    new.lerp_(old.float(), START_SHARE)
    unfinished = path.with_name(f"unfinished-{path.name}")
    write_safetensors([model.half()], unfinished)
    unfinished.replace(path)
