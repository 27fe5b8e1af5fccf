package iqfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// This file names the containers that are not read, so that none passes for bare samples.

// A foreignKind is told by what its files open with or, if they have no signature, by their extension.
type foreignKind struct {
	name       string
	signatures []string
	extensions []string
	advice     string
}

const (
	hdf5Signature = "\x89HDF\r\n\x1a\n"
	fromTable     = "convert it with `python3 -c \"import pandas; pandas.read_%s('FILE').to_csv('out.csv')\"`"
	withSoX       = "convert it with `sox FILE -L out.wav`"
	fromItsTool   = "export the samples as a MAT-file, CSV or bare I and Q from the program that wrote it"
)

func foreignKinds() []foreignKind {
	return []foreignKind{
		{"a MAT-file of version 7.3 (HDF5)", []string{"MATLAB 7.3 MAT-file"}, nil,
			"in MATLAB, convert it with `s = load('FILE'); save('out.mat', '-struct', 's', '-v7')`"},
		{"HDF5", []string{hdf5Signature}, nil,
			"convert it with `python3 -c \"import h5py, numpy; numpy.save('out.npy', h5py.File('FILE')['DATASET'][:])\"`; `h5ls -r FILE` lists its datasets"},
		{"in Octave's own binary format", []string{"Octave-1-"}, nil,
			"convert it with `octave --eval \"s = load('FILE'); save('-v7', 'out.mat', '-struct', 's')\"`"},
		{"a Python pickle", nil, []string{".pkl", ".pickle"},
			"if you trust its author, convert it with `python3 -c \"import numpy; numpy.save('out.npy', numpy.load('FILE', allow_pickle=True))\"`"},
		{"Parquet", []string{"PAR1\x15"}, nil, fmt.Sprintf(fromTable, "parquet")},
		{"Arrow or Feather", []string{"ARROW1", "FEA1"}, nil, fmt.Sprintf(fromTable, "feather")},
		{"NI's TDMS", []string{"TDSm"}, nil,
			"convert it with `python3 -c \"import nptdms; nptdms.TdmsFile('FILE').as_dataframe().to_csv('out.csv')\"`"},
		{"MIDAS BLUE", []string{"BLUEEEEI", "BLUEIEEE"}, nil, "convert it with `sigmf_convert FILE out`, of the Python package sigmf"},
		{"a packet capture", []string{"\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d", "\x0a\x0d\x0d\x0a"}, nil,
			"open it in Wireshark; if its packets are VITA 49, save their payloads as bare samples"},
		{"VITA 49", nil, []string{".vrt", ".vita", ".vita49", ".v49"}, "save its packets' payloads as bare samples"},
		{"FLAC", []string{"fLaC"}, nil, "convert it with `flac -d FILE -o out.wav`, and give --rate"},
		{"audio other than plain WAV", []string{"OggS\x00", "RIFX", "riff\x2e\x91\xcf\x11", "caff\x00\x01", ".snd\x00"}, []string{".aif", ".aiff", ".mp3"}, withSoX},
		{"a Rohde & Schwarz waveform", []string{"{TYPE:"}, nil, fromItsTool},
		{"a Tektronix capture", []string{"RSASIQHT", "<DataFile"}, []string{".tiq", ".r3f"}, fromItsTool},
		{"SatDump's ZIQ", []string{"ZIQ_", "ZIQ2"}, nil, fromItsTool},
		{"NetCDF", []string{"CDF\x01", "CDF\x02"}, nil, fromItsTool},
		{"an Office document", []string{"\xd0\xcf\x11\xe0"}, nil, "save it as CSV"},
		{"a 7z archive", []string{"7z\xbc\xaf\x27\x1c"}, nil, "unpack it with `7zr x FILE`"},
		{"a RAR archive", []string{"Rar!\x1a\x07"}, nil, "unpack it first"},
		{"packed with LZ4", []string{"\x04\x22\x4d\x18"}, nil, "unpack it with `lz4 -d FILE out`"},
		{"packed twice", []string{"\x28\xb5\x2f\xfd", "\x1f\x8b\x08\x00", "\x1f\x8b\x08\x08"}, nil, "unpack it once first"},
		{"a pointer of Git LFS", []string{"version https://git-lfs"}, nil, "fetch the file itself with `git lfs pull`"},
		{"an SQLite database", []string{"SQLite format 3"}, nil, "name a recording"},
		{"a picture or a PDF", []string{"\x89PNG\r\n", "%PDF-"}, []string{".jpg", ".jpeg"}, "name a recording"},
	}
}

// refuse returns an error for a file of a kind that is known and not read.
func refuse(head []byte, extension string) error {
	const userBlock = 512 // HDF5 may follow one of this size
	if len(head) > userBlock && !bytes.HasPrefix(head, []byte("MATLAB 7.3")) && bytes.HasPrefix(head[userBlock:], []byte(hdf5Signature)) {
		head = head[userBlock:]
	}
	// A pickle's signature is too short to trust, so it must also name NumPy or pandas.
	if len(head) > 2 && head[0] == 0x80 && head[1] >= 2 && head[1] <= 5 && (bytes.Contains(head, []byte("numpy")) || bytes.Contains(head, []byte("pandas"))) {
		extension = ".pkl"
	}
	opens := func(signature string) bool { return bytes.HasPrefix(head, []byte(signature)) }
	for _, kind := range foreignKinds() {
		if slices.ContainsFunc(kind.signatures, opens) || slices.Contains(kind.extensions, extension) {
			return fmt.Errorf("it is %s, which pwsrx does not read; %s", kind.name, kind.advice)
		}
	}
	return nil
}

// RefuseArchive returns an error for a tar or zip archive of a kind that is known and not read, given the names in it.
func RefuseArchive(names []string) error {
	for _, name := range names {
		switch {
		case strings.Contains(name, ".complex.") && strings.Contains(name, "ch."):
			return errors.New("it is Rohde & Schwarz's iq.tar, which pwsrx does not read; unpack it with `tar xf FILE`, and replay " +
				"its *.complex.1ch.float32 file with --format cf32 and, as --rate, the Clock in its XML file")
		case name == "xl/workbook.xml", name == "content.xml":
			return errors.New("it is a spreadsheet, which pwsrx does not read; save it as CSV")
		case strings.HasSuffix(name, "/data.pkl"):
			return errors.New("it is a PyTorch file, which pwsrx does not read; save the tensor with `numpy.save('out.npy', tensor.numpy())`")
		}
	}
	return nil
}
