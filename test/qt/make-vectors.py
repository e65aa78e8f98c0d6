"""Prints what Qt itself serializes, beside the value that it was given.

Run it with PyQt6: python3 test/qt/make-vectors.py > test/fixtures/qt-vectors.json
"""
import json
import os

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["TZ"] = "UTC"
from PyQt6.QtCore import *
from PyQt6.QtGui import *
from PyQt6.QtNetwork import QHostAddress

app = QGuiApplication([])
qInstallMessageHandler(lambda *message: None)
VERSIONS = range(7, QDataStream().version() + 1)
DATE, TIME, STAMP = QDate(2024, 2, 28), QTime(3, 4, 5, 60), "2024-02-28T03:04:05.060"
UUID = "67c8770b-44f1-410a-ab9a-f9b5446f13ee"
TEXT = "Grüße, 世界 😀"
MAP = {"name": "probe", "port": 42, "ratio": 0.25, "tags": [True, "x"]}


def bits(digits):
    array = QBitArray(len(digits))
    for i, digit in enumerate(digits):
        array.setBit(i, digit == "1")
    return array


def colour(c):
    return ("QColor", c, c.name(QColor.NameFormat(c.alpha() < 255)))


def zoned(suffix, in_utc):
    """Version 13 converts to UTC, and only later ones keep the offset or zone."""
    return lambda v: in_utc if v == 13 else STAMP + (suffix if v >= 15 else "")


def font(v):
    return {"family": "Sans", "pointSize": 12, "pixelSize": -1, "weight": 400 if v >= 20 else 50}


def image():
    made = QImage(1, 1, QImage.Format.Format_RGB32)
    made.fill(0)
    return made


def png_size():
    buffer = QBuffer()
    image().save(buffer, "PNG")
    return f"PNG, {buffer.size()} bytes"


# The type, the QDataStream method that writes it, and the value.
PRIMITIVES = [
    ("bool", "writeBool", True),
    ("qint8", "writeInt8", -2),
    ("quint8", "writeUInt8", 200),
    ("qint16", "writeInt16", -300),
    ("quint16", "writeUInt16", 60000),
    ("qint32", "writeInt32", -70000),
    ("quint32", "writeUInt32", 4000000000),
    ("qint64", "writeInt64", -(2**40)),
    ("quint64", "writeUInt64", 2**52),
    ("float", "writeFloat", 1.5),
    ("double", "writeDouble", -0.75),
    ("QString", "writeQString", TEXT),
    ("QString", "writeQString", None),
    ("QStringList", "writeQStringList", ["red", "green"]),
    ("QVariantMap", "writeQVariantMap", MAP),
    ("QVariantList", "writeQVariantList", [1, "two", [3.5]]),
    ("QVariantHash", "writeQVariantHash", {"key": "value"}),
    *[("QVariant", "writeQVariant", v) for v in (None, False, -7, 2**40, 0.5, TEXT, MAP)],
]
# The type, the object, and its value, which may depend on the version. Also written as variants.
CLASSES = [
    ("QByteArray", QByteArray(b"\0\1a"), "000161"),
    ("QBitArray", bits("0100000011"), "0100000011"),
    ("QDate", DATE, "2024-02-28"),
    ("QDate", QDate(), None),
    ("QTime", TIME, "03:04:05.060"),
    ("QTime", QTime(), None),
    ("QDateTime", QDateTime(), None),
    ("QDateTime", QDateTime(DATE, TIME), zoned("", STAMP + "Z")),
    ("QDateTime", QDateTime(DATE, TIME, Qt.TimeSpec.UTC), STAMP + "Z"),
    (
        "QDateTime",
        QDateTime(DATE, TIME, Qt.TimeSpec.OffsetFromUTC, -12600),
        zoned("-03:30", "2024-02-28T06:34:05.060Z"),
    ),
    (
        "QDateTime",
        QDateTime(DATE, TIME, QTimeZone(b"Europe/Oslo")),
        zoned("[Europe/Oslo]", "2024-02-28T02:04:05.060Z"),
    ),
    ("QUuid", QUuid(UUID), UUID),
    ("QUrl", QUrl("https://example.org/a?b=1"), "https://example.org/a?b=1"),
    ("QLocale", QLocale("de_DE"), "de_DE"),
    ("QPoint", QPoint(-1, 2), {"x": -1, "y": 2}),
    ("QPointF", QPointF(-1.5, 2), {"x": -1.5, "y": 2}),
    ("QSize", QSize(3, 4), {"width": 3, "height": 4}),
    ("QSizeF", QSizeF(3.5, 4), {"width": 3.5, "height": 4}),
    ("QRect", QRect(1, 2, 10, 20), {"x": 1, "y": 2, "width": 10, "height": 20}),
    ("QRectF", QRectF(1, 2, 10.5, 20), {"x": 1, "y": 2, "width": 10.5, "height": 20}),
    ("QLine", QLine(1, 2, 3, 4), {"x1": 1, "y1": 2, "x2": 3, "y2": 4}),
    ("QLineF", QLineF(1, 2, 3, 4.5), {"x1": 1, "y1": 2, "x2": 3, "y2": 4.5}),
    ("QPolygon", QPolygon([QPoint(1, 2)]), [{"x": 1, "y": 2}]),
    ("QPolygonF", QPolygonF([QPointF(1, 2.5)]), [{"x": 1, "y": 2.5}]),
    ("QVector3D", QVector3D(1, 2, 3), {"x": 1, "y": 2, "z": 3}),
    ("QQuaternion", QQuaternion(1, 2, 3, 4), {"scalar": 1, "x": 2, "y": 3, "z": 4}),
    ("QMatrix4x4", QMatrix4x4(*range(16)), list(range(16))),
    ("QColor", QColor(), None),
    colour(QColor(16, 32, 48, 128)),
    colour(QColor.fromHsv(200, 150, 220)),
    colour(QColor.fromHsl(40, 100, 90)),
    colour(QColor.fromCmyk(10, 200, 30, 40)),
    ("QFont", QFont("Sans", 12), font),
    ("QImage", image(), png_size()),
    ("QKeySequence", QKeySequence("Ctrl+S"), [0x04000053]),
    ("QRegularExpression", QRegularExpression("a+"), {"pattern": "a+", "options": 0}),
    ("QJsonDocument", QJsonDocument.fromJson(b'{"a":1}'), '{"a":1}'),
    ("QJsonValue", QJsonValue(1.5), 1.5),
]
NEVER_IN_VARIANTS = [
    ("QTimeZone", QTimeZone(3600), QTimeZone(3600).id().data().decode()),
    ("QHostAddress", QHostAddress("192.0.2.1"), "192.0.2.1"),
    ("QHostAddress", QHostAddress("2001:db8::1"), "2001:db8::1"),
    ("QMargins", QMargins(1, 2, 3, 4), {"left": 1, "top": 2, "right": 3, "bottom": 4}),
]


def written(write, version, little, single):
    data = QByteArray()
    stream = QDataStream(data, QIODevice.OpenModeFlag.WriteOnly)
    stream.setVersion(version)
    stream.setByteOrder(QDataStream.ByteOrder(int(little)))
    stream.setFloatingPointPrecision(QDataStream.FloatingPointPrecision(int(not single)))
    write(stream)
    return bytes(data).hex()


def rows(name, write, value):
    """Type, versions at double and at single precision, big- and little-endian bytes, value."""
    found = {}
    for single in (False, True):
        for version in VERSIONS:
            both = [written(write, version, little, single) for little in (False, True)]
            key = json.dumps([*both, value(version) if callable(value) else value])
            found.setdefault(key, ([], []))[single].append(version)
    return [[name, *versions, *json.loads(key)] for key, versions in found.items()]


table = [row for t, m, v in PRIMITIVES for row in rows(t, lambda s: getattr(s, m)(v), v)]
table += rows("char*", lambda s: s.writeString(b"Hi"), "Hi")
table += [row for t, o, v in CLASSES + NEVER_IN_VARIANTS for row in rows(t, lambda s: s << o, v)]
table += [row for _, o, v in CLASSES for row in rows("QVariant", lambda s: s.writeQVariant(o), v)]
print(f'{{"qt": "{qVersion()}", "vectors": [')
print(",\n".join(json.dumps(row, separators=(",", ":")) for row in table))
print("]}")
