from earlyage.cracking import Worksheet
from earlyage.cracking._method import Line


def test_a_line_words_its_differences_in_any_unit():
    line = Line("T1 = {}, of which {} came late.", (25, 2.5))
    assert str(line) == "T1 = 25.0 °C, of which 2.5 °C came late."
    assert line.worded(lambda celsius: f"{1.8 * celsius:g} °F") == "T1 = 45 °F, of which 4.5 °F came late."


def test_a_line_without_differences_is_no_template():
    assert str(Line("R = 0.40, from gauge {S1}.")) == "R = 0.40, from gauge {S1}."


def test_a_line_is_said_once():
    sheet = Worksheet()
    for t1_c in (25, 25, 30):
        sheet.say("T1 = {}.", t1_c)
    assert [str(line) for line in sheet.working] == ["T1 = 25.0 °C.", "T1 = 30.0 °C."]
