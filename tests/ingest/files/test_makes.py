"""Makers' layouts. The real exports are public data; the rest are composed from what is known of each layout."""

import csv
import io
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlwt

from ingest.files import FileOptions, contents, matches, read_file
from pourdata.errors import InputError
from pourdata.instants import HOUR
from pourdata.readings import Channel
from tests.kit import CAST, file_readings, shared_file


def test_every_real_export_reads_as_listed():
    listing = shared_file("loggers/expected.tsv")
    rows = list(csv.DictReader(io.StringIO(listing.read_text()), delimiter="\t", quoting=csv.QUOTE_NONE))
    assert rows
    for row in rows:
        found = read_file((listing.parent / row["file"]).read_bytes(), FileOptions())
        if row["temperature_column"] == "none":
            with pytest.raises(InputError, match="no column holds a temperature"):
                contents(found)
            continue
        first = next(one for one in contents(found)[0] if one.quantity == "temperature")
        assert first.name == row["temperature_column"].partition(" (Property")[0]
        assert (first.count, first.first_value) == (
            int(row["values"]),
            pytest.approx(float(row["first_value_c"]), abs=5e-4),
        )
        assert datetime.fromisoformat(first.first_time).replace(tzinfo=None) == datetime.fromisoformat(
            row["first_time"]
        )


MAKES = {
    "Campbell TOA5": (
        '"TOA5","Raft","CR6","1","CR6.Std.12","CPU:raft.CR6","7","Min15"\n'
        '"TIMESTAMP","RECORD","BattV","TC_Avg(1)","TC_Avg(2)","TC_TMx(1)"\n"TS","RN","Volts","Deg C","Deg C","Deg C"\n'
        '"","","Smp","Avg","Avg","TMx"\n"2026-06-01 08:00:00",0,12.6,20.5,"NAN","2026-06-01 07:50:00"\n'
        '"2026-06-01 09:00:00",1,12.6,21,-7999,"2026-06-01 08:50:00"\n',
        "TC(1)",
    ),
    "HOBOware": (
        '"Plot Title: W3"\n"#","Date Time, GMT+01:00","Temp, °F (LGR S/N: 1, SEN S/N: 1, LBL: core)","Stopped (LGR S/N: 1)"\n'
        "1,06/01/26 09:00:00 AM,68.9,\n2,06/01/26 10:00:00 AM,69.8,\n3,06/01/26 10:02:11 AM,,Logged\n",
        "Temp",
    ),
    "HOBOconnect": (
        "#,Date-Time (CEST),Ch:1 - Temperature (°C),Host Connected\n1,06/01/2026 10:00:00,20,50,\n"
        "2,06/01/2026 10:30:00,,Logged,\n3,06/01/2026 11:00:00,21,00,\n",
        "Ch:1 - Temperature",
    ),
    "HOBOconnect, saved again": (
        "#,Date-Time (CEST),Temperature (°C),Host Connected,\n1,06/01/2026 10:00,20,5,\n2,06/01/2026 11:00,21,0,\n",
        "Temperature",
    ),
    "Lascar": (
        "W3,Time,Fahrenheit(°F),High Alarm,Serial Number\n1,01/06/2026 08:00:00,68.9,158,0123\n2,01/06/2026 09:00:00,69.8,158\n",
        "Fahrenheit",
    ),
    "iButton": (
        "Part Number: DS1922L\n\nDate/Time,Unit,Value\n6/1/26 8:00:00 AM,F,68.9\n6/1/26 9:00:00 AM,F,69.8\n",
        "Value",
    ),
    "Tinytag": (
        ",Time,1,2\nS/N,,700001,700001\nType,,Plus 2 °C/%RH,Plus 2 °C/%RH\nDescription,,Wall,Wall\n"
        "Property,,Temperature,Humidity\n1,1 Jun 2026 08:00,20.500 °C,50.0 %RH\n2,1 Jun 2026 09:00,21.000 °C,51.0 %RH\n",
        "Wall",
    ),
    "Elitech": (
        'Note: All temperatures are in Degree Fahrenheit.\nDescription: "Wall\nTime Base: UTC+08:00\n\nSummary,Temp\nHighest:, 69.8\n'
        "Start Time:   2026/06/01 16:00:00\n\nDate,Time,Temperature\n2026/06/01,16:00:00, 68.9\n2026/06/01,17:00:00, 69.8\n",
        "Temperature",
    ),
    "dataTaker": (
        'DT85> "Timestamp","TZ","Core (degC)","Spare (degC)"\n2026/06/01 08:00:00.000,n,20.5,OverRange\n'
        "2026/06/01 09:00:00.000,n,21,NotYetSet\nUnload complete.\nDT85> ",
        "Core",
    ),
    "PicoLog 6": ('"","Core Ave. (C)","Core Max. (C)"\n"00:00:00","20.5","22"\n"01:00:00","21","23"\n', "Core"),
    "PicoLog 5": ("Time\tCore\nSeconds\t°C\n0\t20,5\n3600\t21,0\n", "Core"),
    "Graphtec": (
        "Vendor,GRAPHTEC Corporation\nModel,GL240\nStart time,2026/06/01,08:00:00\nEnd time,2026/06/01,09:00:00\n"
        'AMP settings\nCH,Signal name,Input,Range,Filter,Span,,\nCH1, "Core",TEMP,TC_K,Off,200.0,0.0,degC\n'
        'CH2, " CH 2",TEMP,TC_K,Off,200.0,0.0,degC\nData\nNumber,Date&Time,ms,CH1,CH2,Alarm1-10,AlarmOut\n'
        "NO.,Time,ms,degC,degC,A1234567890,A1234\n1,2026/06/01 08:00:00,0,+  20.5,BURNOUT,LLLLLLLLLL,LLLL\n"
        "2,2026/06/01 09:00:00,0,+  21.0,+++++++,LLLLLLLLLL,LLLL\n",
        "Core",
    ),
    "Graphtec, in Japanese": (
        "ベンダ,GRAPHTEC\n測定値\n番号,日付 時間,ms,CH1\nNO.,Time,ms,ﾟC\n1,2026/06/01 08:00:00,0,+20.5\n"
        "2,2026/06/01 09:00:00,0,+21.0\n".encode("cp932"),
        "CH1",
    ),
    "BenchLink": (
        "Name:,Wall\nAcquisition Date:,6/1/2026 8:00:00 AM\nTotal Channels:,2\nChannel,Name,Function,Range\n"
        "101,Core,Temp (Type K),None\nScan  Control:,Start Action:,Immediately\n"
        "Scan,Time,101 <Core> (C),Alarm 101,102 (C),Alarm 102\n1,6/1/2026 08:00:00:000,+2.05000E+01,0,-9.9E+37,0\n"
        "2,6/1/2026 09:00:00:000,+2.10000E+01,0,-9.9E+37,0\n".encode("utf-16"),
        "Core",
    ),
    "MadgeTech": (
        "Device Name:,OctTemp\nSerial Number:,P1\n,,Channel 1,Channel 2\nDate,Time,Temperature (°C),Temperature (°C)\n"
        "6/1/2026,8:00:00 AM,20.5,1\n6/1/2026,9:00:00 AM,21,2\n",
        "Channel 1 Temperature",
    ),
    "A recorder with its units in the preamble": (
        "Ch,,0001,0002\nUnit,,^F,mV\nSampling Data\nDate,Time,0001,0002\n2026/06/01,0800,68.9,99.0\n2026/06/01,0900,69.8,+OVER\n",
        "0001",
    ),
    "A meter with untitled units": (
        "Reading,Start Time,Max,,Average,\n1,2026-06-01 08:00'00,69,°F,68.9,°F\n2,2026-06-01 09:00'00,70,°F,69.8,°F\n",
        "Average",
    ),
    "A maturity sensor": (
        "Date Time,Temperature (°F),Maturity (°F-hrs),Strength (psi)\n2026-06-01 08:00,68.9,0,0\n2026-06-01 09:00,69.8,99,0\n",
        "Temperature",
    ),
    "A home hub": (
        "entity_id,state,last_changed\nsensor.a,20.5,2026-06-01T08:00:00Z\nsensor.a,21,2026-06-01T09:00:00Z\n"
        "sensor.b,1,2026-06-01T08:00:03Z\nsensor.b,unavailable,2026-06-01T09:00:03Z\n",
        "sensor.a",
    ),
    "A scanner that numbers its channels": (
        "time,channel,temp\n2026-06-01 08:00:00,101,20.5\n2026-06-01 08:00:01,102,1\n2026-06-01 09:00:00,101,21\n2026-06-01 09:00:01,102,1\n",
        "101",
    ),
    "A sheet kept by hand": (
        "Date,Time,Name,Core\n1/6/26,8:00,A,20.5\n,9:00,B,21\n",
        "Core",
    ),
    "Lutron SD": (
        "Place\tDate\tTime\tValue\tUnit\tValue\tUnit\n1\t2026/06/01\t08:00:00\t00000020,5\tT1 KTemp C\t00000001,0\tT2 KTemp C\n"
        "Place\tDate\tTime\tValue\tUnit\tValue\tUnit\n1\t2026/06/01\t09:00:00\t00000069,8\tT1 KTemp F\t00000001,0\tT2 KTemp F\n",
        "T1",
    ),
    "Lutron SD, 12 channels": (
        "Place\tDate\tTime\tCh1_Value\tCh1_Unit\tCh2_Value\tCh2_Unit\n1\t2026/06/01\t08:00:00\t20.5\tDEGREE C\t1\tDEGREE C\n"
        "2\t2026/06/01\t09:00:00\t21\tDEGREE C\t1\tDEGREE C\n",
        "Ch1",
    ),
}


@pytest.mark.parametrize("make", MAKES)
def test_a_make(make):
    content, name = MAKES[make]
    options = FileOptions(cast_time=CAST, start=datetime(2026, 6, 1, 8))
    found = read_file(content if isinstance(content, bytes) else content.encode(), options)
    (channel,) = matches([Channel("", name)], found.channels).values()
    assert list(channel.series(as_temperature=True).rows()) == [(CAST, 20.5, ""), (CAST + HOUR, 21, "")]
    temperatures = [one for one in contents(found)[0] if one.quantity == "temperature" and one.count]
    assert all(-20 < one.lowest <= one.highest < 25 for one in temperatures), "another column passed for one"


def xlsx(**sheets):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(output)
    return output.getvalue()


def xls(rows):
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Log"), xlwt.easyxf(num_format_str="dd/mm/yy hh:mm")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell, *[dated] * isinstance(cell, datetime))
    book.save(output)
    return output.getvalue()


EVENING, MIDNIGHT = datetime(2026, 6, 1, 20), datetime(2026, 6, 2)
ROWS = [["Time", "A"], [EVENING, 20.5], [MIDNIGHT, 21]]


@pytest.mark.parametrize(
    "make",
    [
        lambda: xlsx(Log=[["Wall W3"], [], *ROWS]),
        lambda: xls(ROWS),
        lambda: xlsx(Log=[["Date", "Time", "A"], [date(2026, 6, 1), time(20), 20.5], [date(2026, 6, 2), time(0), 21]]),
        lambda: xlsx(Log=[["Date", "Time", "A"], [EVENING, EVENING, 20.5], [MIDNIGHT, MIDNIGHT, 21]]),
        lambda: xlsx(Log=[["Elapsed", "A"], [timedelta(hours=12), 20.5], [timedelta(hours=16), 21]]),
        lambda: xlsx(Cover=[["Unit", "°F"]], Log=[["Time", "A"], [EVENING, 68.9], [MIDNIGHT, 69.8]]),
        lambda: xlsx(One=ROWS[:2], Two=[ROWS[0], ["2026-06-02 00:00", "21"]]),
    ],
    ids=["xlsx", "xls", "date and time", "both in full", "elapsed", "cover sheet", "continued"],
)
def test_a_workbook(make):
    assert file_readings(make(), FileOptions(start=datetime(2026, 6, 1, 8))) == [("A", 12, 20.5), ("A", 16, 21)]


def test_sheets_of_the_same_period_are_different_probes():
    found = file_readings(xlsx(Core=ROWS, Face=[ROWS[0], [EVENING, 1], [MIDNIGHT, 2]]))
    assert found == [("Core A", 12, 20.5), ("Core A", 16, 21), ("Face A", 12, 1), ("Face A", 16, 2)]


def test_a_small_workbook_that_claims_billions_of_cells_is_refused():
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(output)
    with pytest.raises(InputError, match="save the sheet as CSV"):
        file_readings(output.getvalue())
