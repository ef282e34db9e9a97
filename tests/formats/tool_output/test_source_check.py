"""What a report shows once it is read beside its source.

Each source carries its counts in comments: `// 3` for a line that ran three times, and `// 3: 2 1` with its
branches. The expected lines are read off the source.
"""

import re

import pytest

from assurance.formats.tool_output.report import read_report

GCC, CLANG = "TN:\n", ""


def tracefile(code, name, tool=GCC):
    records = []
    for number, line in enumerate(code.split("\n"), start=1):
        if match := re.search(r"// (\d+):?([ \d]*)$", line):
            records.append(f"DA:{number},{match[1]}\n")
            records += [f"BRDA:{number},0,{at},{count}\n" for at, count in enumerate(match[2].split())]
    return f"{tool}SF:{name}\n{''.join(records)}end_of_record\n"


@pytest.fixture
def check(tmp_path):
    def of(code, *, name="m.cpp", tool=GCC, source=None):
        (tmp_path / name).write_bytes(code.encode() if source is None else source)
        (tmp_path / "run.info").write_text(tracefile(code, name, tool))
        return read_report(tmp_path / "run.info").counts

    return of


def lines(places):
    return [int(each.rpartition(" ")[2]) for each in places]


def function(body):
    """The body starts on line 3."""
    return f"void fine() {{ n = 1; }} // 2\nvoid f(int a) {{ // 2\n{body}\n}} // 2\n"


@pytest.mark.parametrize(
    ("body", "in_doubt"),
    [
        ("if (a) n++; // 2: 1 1", []),
        ("if (a) n++; // 2: 0 2", [3]),
        ("if (a) n++; else n--; // 2: 2 0", [3]),
        ("if (a) return; n++; // 2: 2 0", [3]),
        ("if (a) return; // 2: 1 1\nn++; // 1", []),
        ("if (a) { n++; // 2: 2 0\nn--; // 2\n}", []),
        ("while (a--) n++; // 2: 0 2", [3]),
        ("if (a) { fine(); n++; } // 2: 1 1", []),
        ("if (a) { puts(s); n++; } // 2: 1 1", []),
        ("if (a) { unknown(); n++; } // 2: 1 1", [3]),
        ("if (a) { (*hook)(); n++; } // 2: 1 1", [3]),
        ("if (a) { HALT; n++; } // 2: 1 1", [3]),
        ("if (a) { for (;;) {} n++; } // 2: 1 1", [3]),
        ("if (a) { return; n++; } // 2: 1 1", [3]),
        ("unknown(); n++; // 2\nn--; // 2", []),
        ("unknown(); /* n++; */ // 2", []),
        ("switch (a) { case 0: n++; break; default: n--; } // 2: 1 1", []),
        ("switch (a) { case 0: n++; break; default: n--; } // 2: 2 0", [3]),
        ("switch (a) { // 2: 1 1\ncase 0: unknown(); n++; // 1\ndefault: n--; // 1\n}", [4]),
        ("goto out; n++; // 2\nout: n--; // 2", [3]),
    ],
)
def test_statements_that_share_a_line(check, body, in_doubt):
    counts = check(function(body))
    assert (lines(counts.statements_in_doubt), counts.unread_sources) == (in_doubt, [])


@pytest.mark.parametrize(
    ("body", "may_hide_code"),
    [
        ("if (a) // 2: 2 0\nn++; // 2", False),
        ("n = a ? 1 : fine(); // 2: 2 0", True),
        ("CHECK(a); // 2: 2 0", True),
        ("check(a); // 2: 2 0", True),
        ("if (a || fine()) // 2: 2 0 0 0\nn++; // 2", True),
    ],
)
def test_a_missed_branch_is_harmless_only_if_the_source_shows_where_it_leads(check, body, may_hide_code):
    assert bool(check(function(body)).line_blind_spots) == may_hide_code


THROWS = "void risky(int a) { // 9\nif (a) // 9: 2 7\nthrow 1; // 2\n} // 7\n"


@pytest.mark.parametrize(
    ("body", "cut_off"),
    [
        ("risky(a); // 2\nn++; // 2", [4]),
        ("risky(a); // 3\nn++; // 3", []),
        ("fine(); // 2\nn++; // 2", []),
        ("wrapped(a); // 2\nn++; // 2", [4]),
        ("caught(a); // 2\nn++; // 2", []),
        ("risky(a); // 2\nif (a) // 2: 1 1\nn++; // 1", []),
        ("risky(a); // 3\nif (a) // 3: 1 2\nn++; // 1\nelse\nn--; // 2", [7]),
        ("if (a) { // 2: 1 1\nrisky(a); // 1\n}\nn++; // 2", [6]),
        ("try {\nrisky(a); // 2\n} catch (...) {\nn--; // 2\n}\nn++; // 2", []),
        ("try {\ntable.at(a); // 2\nn++; // 2\n} catch (Error &e) {\nn--; // 2\n}", [5]),
        ("try {\ntable.at(a); // 3\nn++; // 3\n} catch (Error &e) {\nn--; // 2\n}", []),
        ("try {\nrisky(a); // 3\nn++; // 3\n} catch (Error &e) {\nn--; // 2\n}", []),
        ("try {\nn++; // 2\nrisky(a); // 2\n} catch (Error &e) {\nn--; // 2\n}", []),
        ("Pump pump(a); // 2\nn++; // 2", [4]),
    ],
)
def test_clang_counts_a_statement_even_if_a_call_before_it_threw(check, body, cut_off):
    callers = "void wrapped(int a) { risky(a); } // 2\n"
    callers += "void caught(int a) { try { risky(a); } catch (...) {} } // 2\n"
    callers += "Pump::Pump(int a) { risky(a); } // 2\n"
    code = function(body) + THROWS + callers
    assert lines(check(code, tool=CLANG).statements_cut_off) == cut_off
    assert check(code, tool=GCC).statements_cut_off == []


@pytest.mark.parametrize(
    ("more", "left_out"),
    [
        ("static inline void spare() {\nn++;\n}", [5]),
        ("struct Pump {\nvoid reset() { n = 0; }\n};", [6]),
        ("#ifndef PUMP_H\nvoid used() { n++; } // 1\ninline void spare() { n++; }\n#endif", [7]),
        ("#ifdef SPARE\nvoid spare() { n++; }\n#else\nvoid used() { n--; } // 1\n#endif", []),
        ("template <class T> void spare(T a) { n++; }", []),
        ("constexpr int size() { return 4; }", []),
        ("struct Pump {\nvirtual ~Pump() = default; // 1\nPump() = default;\nvoid idle() {}\n};", []),
    ],
)
def test_a_function_that_the_report_leaves_out(check, more, left_out):
    counts = check(function("n++; // 2") + more)
    assert (lines(counts.functions_left_out), counts.unread_sources) == (left_out, [])


@pytest.mark.parametrize(
    ("body", "left_out"),
    [
        ("if (byte > 255)\nn++;", [4]),
        ("if (byte > 255) {\nfine();\n}", [4]),
        ("if (byte > 255) return 1;", [3]),
        ("if (0)\nn = 1;", [4]),
        ("try {\nn++; // 2\n} catch (...) {\nthrow Stop();\n}", [6]),
        ("for (;;) {\nn++; // 2\n}\nreturn 0;", [6]),
        ("#ifdef USED\nn++; // 2\nif (byte > 255)\nn--;\n#endif", [6]),
        ("#ifdef SPARE\nn++;\n#else\nn--; // 2\n#endif", []),
        ("if constexpr (spare)\nn++;", []),
        ("n =\nfine(); // 2", []),
        ("n |= 0;\nn++; // 2", []),
        ("n++; // 2\nint unused;\n(void) a;\na = a;\nassert(n++);\nlog_debug(a);\nreturn;", []),
    ],
)
def test_a_statement_that_the_report_leaves_out(check, body, left_out):
    assert lines(check(function(body)).statements_left_out) == left_out


def test_a_template_may_leave_statements_out(check):
    code = "template <class T> void f(T a) { // 2\nif (sizeof(T) > 4)\nn++;\n} // 2\n"
    assert check(code).statements_left_out == []


HIDES = function("if (a) { unknown(); n++; } // 2: 1 1")
HIDES_NOTHING = function("if (a) // 2: 2 0\nn++; // 2")


@pytest.mark.parametrize(
    "source",
    [
        HIDES.replace("\n", "\r\n").encode(),
        HIDES.encode("utf-8-sig"),
        HIDES.encode("utf-16"),
        HIDES.replace("{ unknown", "/* 5 °C */ { unknown").encode("cp1252"),
        HIDES.replace("{ unknown", "\f{ unknown").encode(),
    ],
)
def test_a_source_as_people_save_it(check, source):
    assert lines(check(HIDES, source=source).statements_in_doubt) == [3]


@pytest.mark.parametrize(
    "source",
    [
        b"",
        bytes(range(256)) * 9,
        b"\n\n\n" + HIDES_NOTHING.encode(),
        HIDES_NOTHING.replace("n++;", "n += 64 KB;").encode(),
        HIDES_NOTHING.replace("n++;", "{" * 3000 + "}" * 3000).encode(),
    ],
    ids=["empty", "binary", "moved", "macro", "deep"],
)
def test_a_source_that_cannot_be_matched_clears_nothing(check, source):
    counts = check(HIDES_NOTHING, source=source)
    assert (len(counts.unread_sources), bool(counts.line_blind_spots)) == (1, True)


@pytest.mark.parametrize("name", ["src/m.c", "/build/7/src/m.c", "C:\\build\\src\\m.c"])
def test_a_source_is_found_by_the_end_of_its_path(tmp_path, name):
    for folder in ("code/src", "results"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "code/src/m.c").write_text(HIDES)
    (tmp_path / "code/m.c").write_text(HIDES_NOTHING)
    (report := tmp_path / "results/run.info").write_text(tracefile(HIDES, name))
    assert read_report(report).counts.unread_sources == [name]
    assert lines(read_report(report, [tmp_path / "code"]).counts.statements_in_doubt) == [3]


def test_the_runs_of_one_file_are_merged_before_it_is_judged(tmp_path):
    runs = [function(f"if (a) n++; // 2: {branches}") for branches in ("2 0", "0 2")]
    (tmp_path / "m.c").write_text(runs[0])
    (tmp_path / "run.info").write_text("".join(tracefile(each, "m.c") for each in runs))
    counts = read_report(tmp_path / "run.info").counts
    assert (counts.statements_in_doubt, counts.line_blind_spots) == ([], [])
