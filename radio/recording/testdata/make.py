"""Writes the files in this folder with the programs that own their formats.

They were made with GNU Radio 3.10.5, NumPy 1.24, SciPy 1.10 and Octave 7.3. Each holds the
40 samples (k - kj)/64 at 1 Msps, centred on 2152.68 MHz.
"""
import subprocess

import numpy as np
import pmt
import scipy.io
from gnuradio import blocks, gr

x = (np.arange(40) * (1 - 1j) / 64).astype("complex64")


def tag(offset, key, value):
    t = gr.tag_t()
    t.offset, t.key, t.value = offset, pmt.intern(key), pmt.to_pmt(value)
    return t


def rx_time(offset, seconds):
    t = tag(offset, "rx_time", 0)
    t.value = pmt.make_tuple(pmt.from_uint64(1796120100), pmt.from_double(seconds))
    return t


def record(source, *settings):
    graph, sink = gr.top_block(), blocks.file_meta_sink(*settings)
    graph.connect(source, sink)
    graph.run()
    sink.close()


# A tag of no meaning, an overrun of 100 samples, and a retuning.
tags = [rx_time(0, 0.0), tag(0, "rx_freq", 2152.68e6), tag(14, "burst", np.array([1, 2], "float32")), rx_time(20, 120e-6), tag(30, "rx_freq", 806e6)]
for name, detached in ("gnuradio.dat", False), ("gnuradio-detached.dat", True):
    record(blocks.vector_source_c(x, False, 1, tags), 8, name, 1e6, 1, blocks.GR_FILE_FLOAT, True, 8, pmt.to_pmt({"who": "lab", "z": 1j}), detached)
shorts = (x.view("float32") * 32768).astype("int16")
record(blocks.vector_source_s(shorts, False, 2), 4, "gnuradio-shorts.dat", 1e6, 1, blocks.GR_FILE_SHORT, True, 16, pmt.to_pmt({"rx_freq": 2152680000}), False)

np.savez_compressed("numpy.npz", samples=x, t=np.arange(40) / 1e6, fs=1e6, center_freq=2152680000, note="a test")
np.savez("numpy-parts.npz", I=x.real, Q=x.imag, sample_rate=[1000000], fc_MHz=2152.68)
scipy.io.savemat("scipy.mat", {"wave": {"config": {"SampleRate": 2e6, "name": "a test"}, "Fs": 1e6, "waveform": x}, "fc": 2152680000})
subprocess.run(["octave", "-q", "--eval", """x = (0:39).' * (1 - 1i) / 64; fs = 1e6; fc = 2152.68e6; other = {speye(3), true, 'a test'};
    save -v4 octave-v4.mat x fs fc; save -v6 octave-v6.mat other x fs fc; save -v7 octave-v7.mat other x fs fc"""], check=True)
