"""The messages that the command line shares with the site, in words that suit a page."""

import re

_ON_THE_SITE = {
    r"--out-of (\S+) scales": r"scaling to \1 points fits",
    r"--zeros gives them 0": "tick the box to give them 0",
    r"--into (keeps|leaves)": r"giving your downloaded gradebook \1",
    r"give it with --into": "give it under Files",
    r"with --column\b": "in the box for the column",
    r"review\.csv still has (.*)": r"the class report still has \1 for your eye",
    r"[^;]*--columns[^;]*": " rename the headers to student_id and the labels of the parts, such as 1a",
    r"[^;]*--encoding[^;]*": " save it as an Excel workbook, or as CSV in UTF-8",
    r"add the student and build again": "add the student to the course",
    r"(or )?build again with a roster": r"\1upload a roster",
    r"or give marks with --overrides": "or set marks on their page",
    r"give a new score here, or `withdraw`": "set a new score on their page, or withdraw it",
    r"count it on the student's page of the site, or give marks yourself": "count it or set it aside on their page",
    r"unless you --redraw them": "unless you deal them new problems",
    r"; --replace draws from that|, or use --replace": "",
    r"(warning: )?the bundled template (\S+) has changed since.*": r"\2 is kept as it was issued",
    r"could be (\S+) or (\S+), and no decimal_mark is set": r"could be \1 or \2, so write it as one of those",
}


def for_the_site(message: str) -> str:
    for pattern, words in _ON_THE_SITE.items():
        message = re.sub(pattern, words, message)
    return re.sub(r"`([^`]*)`", r"‘\1’", message.strip())


def sentence(message: str) -> str:
    """With a capital, unless it begins with the name of a file."""
    message = for_the_site(message)
    is_word = message.partition(" ")[0].removesuffix(":").isalpha()
    return (message[:1].upper() if is_word else message[:1]) + message[1:] + ("" if message.endswith(".") else ".")
