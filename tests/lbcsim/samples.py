# SPDX-License-Identifier: GPL-2.0
"""One trace and one matrix as people save them, and files that are wrong."""

import gzip

TRACE = "slot,src,dst\n0,0,1\n0,2,1\n1200,3,2\n"
MATRIX = "0.5,0.25,0\n0.125,0,0.75\n0,0.375,0.1\n"


def saved_forms(text):
    """What applies to any table."""
    lines = text.splitlines()
    european = text.replace(",", ";").replace(".", ",")
    return {
        **{codec: f"\ufeff{text}".encode(codec) for codec in
           ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")},
        "unmarked utf-16-le": text.encode("utf-16-le"),
        "unmarked utf-16-be": text.encode("utf-16-be"),
        "long utf-16": ("\U0001f4c8é" * 9000 + "\n" + text).encode("utf-16"),
        "code page": f"Données\n{text}".encode("cp1252"),
        "crlf": text.replace("\n", "\r\n"),
        "cr": text.replace("\n", "\r"),
        "no last newline": text[:-1],
        "dos end": text + "\x1a",
        "semicolons": european,
        "excel's hint": "sep=;\r\n" + european,
        "tabs": european.replace(";", "\t"),
        "bars": text.replace(",", " | "),
        "aligned": "".join(f"  {line}\n" for line in lines).replace(",", "  "),
        "no-break spaces": text.replace(",", ",\u00a0"),
        "quotes": "".join('"' + line.replace(",", '"," ') + '"\n'
                          for line in lines),
        "blank rows": "\n" + text.replace("\n", "\n,,\n\n"),
        "title": 'Run 3 2024\n"5"" disks, 2 ports\n\n' + text,
        "comments": text.replace("\n", "\n# a note, 1, 2\n#1,1,1\n"),
        "empty margins": "".join(f",{line},,\n" for line in lines),
        "notes": "".join(f"{line},{note}\n" for line, note in
                         zip(lines, ["note", '"two,\nlines"', "", "x"])),
    }


TRACES = {
    **saved_forms(TRACE),
    "order and case": "DST,Slot,src\n1,0,0\n1,0,2\n2,1200,3\n",
    "other names": TRACE.replace("src,dst", "Source,Destination"),
    "no header": TRACE.split("\n", 1)[1],
    "numpy": "# dst src slot\n1.0e+00 0.0 0\n1 2 0\n2 3 1.200000e+03\n",
    "pandas": ",slot,src,dst\n0,0.0,0,1\n1,0.0,2,1\n2,1200.0,3,2\n",
    "decimal commas": "slot;src;dst\n0,0;0;1\n0;2,00;1\n1200,0;3;2\n",
    "joined": "slot,src,dst\n0,0,1\n0,2,1\n\ufeffdst,src,slot\n2,3,1200\n",
}

MATRICES = {
    **saved_forms(MATRIX),
    "percent": "50%,25 %,0\n12.5%,0,75%\n0,37.5%,1e-1\n",
    "quoted commas": '"0,5","0,25",0\n"0,125",0,"0,75"\n0,"0,375","0,1"\n',
    "labels": ",a,b,c\nx,.5,.25,0\ny,.125,0,.75\nz,0,.375,.1\n",
    "labels in another order":
        "in,Out 3,Out 1,Out 2\np2,.1,0,.375\np0,0,.5,.25\np1,.75,.125,0\n",
    "names in another order":
        ",DB,web,cache\nweb,0,.5,.25\ncache,.75,.125,0\ndb,.1,0,.375\n",
    "labels last": "o2,o1,o0,in\n0,.25,.5,i0\n.75,0,.125,i1\n.1,.375,0,i2\n",
    "numbers last": "o0,o1,o2,in\n.125,0,.75,1\n.5,.25,0,0\n0,.375,.1,2\n",
    "pandas": ",2,0,1\n0,0,.5,.25\n1,.75,.125,0\n2,.1,0,.375\n",
    "numbered columns": "0,1,2\n" + MATRIX,
    "numbered rows": "src,a,b,c\n1,.5,.25,0\n3,0,.375,.1\n2,.125,0,.75\n",
    "r": '"V2" "V1" "V3"\n"1" .25 .5 0\n"2" 0 .125 .75\n"3" .375 0 .1\n',
}

BAD_FILES = [
    (gzip.compress(b"0,0,1\n", mtime=0), "compressed; pipe it through zcat"),
    (b"PK\3\4rest", "a workbook or a zip archive; save it as CSV"),
    (b"title\nab\0c\n", "line 2: a NUL byte"),
    ("a\nb\n".encode("utf-16") + b"\0\xdc", "line 3: the text is not valid"),
    ("a\nb".encode("utf-16")[:-1], "line 2: the text is not valid UTF-16"),
    (b"x" * (2**20 + 1), "line 1: a line may have at most 1048576 bytes"),
    (b"words\n" * 2000, "line 1000: no "),
]

HEADER = "slot,src,dst\n"
BAD_TRACES = BAD_FILES + [
    ("", "the file is empty"),
    ("time,from,to\n0,0,1\n", "line 2: no header up to here"),
    ("0,0,1,5\n", "line 1: no header up to here"),
    ("title\nslot,src\n0,1\n", "line 2: the header has no column named dst"),
    ("slot,src,dst,SRC\n", "line 1: two columns are named SRC"),
    (HEADER + "0,0\n", "line 2: dst is missing"),
    (HEADER + "1,000,0,1\n", "line 2: 4 fields, but the trace has 3 columns"),
    (HEADER + "1.200,0,1\n", "line 2: slot '1.200' may have decimals or a"),
    (HEADER + '"1,200",0,1\n', "line 2: slot '1,200' may have decimals or a"),
    (HEADER + "0.5,0,1\n", "line 2: slot '0.5' is not a whole number"),
    (HEADER + "0,-1,1\n", "line 2: src '-1' is not a whole number"),
    (HEADER + "0,100%,1\n", "line 2: src '100%' is not a whole number"),
    (HEADER + "nan,0,1\n", "line 2: slot 'nan' is not a whole number"),
    (HEADER + "#DIV/0!,0,1\n", "line 2: slot '#DIV/0!' is not a whole number"),
    (HEADER + "1e17,0,1\n", "line 2: slot '1e17' is too great to be exact"),
    (HEADER + "9" * 30 + ",0,1\n", f"line 2: slot must be at most {10**18}"),
    (HEADER + "0,0,16\n", "line 2: dst 16 is not one of the ports 0 to 15"),
    (HEADER + "0,4294967296,1\n", "line 2: src 4294967296 is not one of"),
    (HEADER + "5,0,1\r\n\r\n4,0,1\r\n", "line 4: slot 4 comes after slot 5"),
    (HEADER + '0,0,"1\n1,0,1\n', "line 2: a quote is not closed"),
]

BAD_MATRICES = BAD_FILES + [
    ("", "no row of rates"),
    ("0.5\n", "line 1: no row of rates"),
    ("0,0\n0,0\n", "every rate is 0"),
    (".1,.2,.3\n.1,.2,.3\n", "line 2: the rates are 2 by 3"),
    ("0,25,0,25\n0,25,0,25\n", "line 2: the rates are 2 by 4"),
    (".1,.2\n.1,.2\n.1,.2\n", "more rows than the 2 columns of line 1"),
    ("0,1,2\n.1,.2,.3\n.1,.2,.3\n", "the rates are 2 by 3"),
    (".1,.2\n.1\n", "line 2: column 2 is empty; write 0"),
    (".1,.2\n.1,.2,.3\n", "line 2: a number in column 3, but line 1 has none"),
    (".1,.2\n-.1,.2\n", "line 2: column 1: '-.1' is not a rate"),
    (".1,.2\n.1,inf\n", "line 2: column 2: 'inf' is not a rate"),
    (".1,.2\n#N/A,.2\n", "line 2: column 1: '#N/A' is not a rate"),
    (".1,.2\n.1,1e13\n", "line 2: column 2: '1e13' is not a rate"),
    ("0,5;0,1\n1.000;0\n", "line 2: column 1: '1.000' has a '.', but the"),
    (MATRIX.replace("0.5", "NaN"), "line 1: more rows than the 2 columns of "
                                   "rates; column 1, 'NaN', is no number"),
    (MATRIX.replace("0.25", "x"), "below line 1, which was taken for a head"),
    (",a,b,Total\na,.1,.2,.3\nb,.1,.2,.3\nTotal,.2,.4,.6\n",
     "'Total' is no port"),
    ("0," * 5000 + "\n", "line 1: 5000 columns, but a matrix may have at most "
                         "4096"),
]
