"""Records of our own making, written in each format as its agency lays it out."""

import numpy as np


def rows(values, per_row, form):
    return "\n".join("".join(form % v for v in values[k : k + per_row]) for k in range(0, len(values), per_row)) + "\n"


def peer(gal, dt, points=None, title="Invented, 2001"):
    head = f"PEER NGA STRONG MOTION DATABASE RECORD\n{title}\nACCELERATION TIME SERIES IN UNITS OF G\n"
    return head + f"NPTS= {points or len(gal)}, DT= {dt:.4f} SEC\n" + rows(gal / 980.665, 5, "%15.7E")


def old_peer(gal, dt, points=None):
    head = "STRONG MOTION DATA\nINVENTED\nACCELERATION TIME HISTORY IN UNITS OF G\n"
    return head + f"  {points or len(gal)}    {dt:.5f}    NPTS, DT\n" + rows(gal / 980.665, 5, "%15.7E")


def esm(gal, dt, points=None, kind="ACCELERATION"):
    head = f"EVENT_NAME: INVENTED\nSAMPLING_INTERVAL_S: {dt}\nNDATA: {points or len(gal)}\nSTREAM: HNE\n"
    return head + f"UNITS: cm/s^2\nDATA_TYPE: {kind}\nUSER5: \n" + rows(gal, 1, "%.6f")


def knet(gal, dt, points=None, scale="Scale Factor      2000(gal)/8388608\n"):
    head = f"Origin Time       2001/01/01 00:00:00\nSampling Freq(Hz) {1 / dt:g}Hz\n"
    head += f"Duration Time(s)  {(points or len(gal)) * dt:.6f}\nDir.              4\n{scale}Memo.\n"
    return head + rows(np.round(gal * 8388608 / 2000) + 4000, 8, "%8d ")


def csmip(gal, dt, points=None, channel=1, azimuth="90 Deg"):
    text = f"Corrected accelerogram   00000-X0000       Chan  {channel}:  {azimuth}\nInvented\n    1  100    1\n"
    for name, unit, values in (("accel", "cm/sec2", gal), ("veloc", "cm/sec", gal / 9)):
        text += f" {points or len(gal)} points of {name} data equally spaced at {dt} sec, in {unit}. (8f10.5)\n"
        text += rows(values, 8, "%10.5f")
    return text + f"/&  ----------  End of data for channel  {channel}  ----------\n"


def smc(gal, dt, points=None, kind="2 CORRECTED ACCELEROGRAM"):
    integers, reals = np.full(48, -32768), np.full(50, 1.7e38)
    integers[15:17], reals[1] = (2, points or len(gal)), 1 / dt
    head = f"{kind}\n" + "*\n" * 4 + "station = Nowhere component=    360\n" + "*\n" * 5
    return head + rows(integers, 8, "%10d") + rows(reals, 5, "%15.7E") + "|one\n|two\n" + rows(gal, 8, "%10.5f")


def cosmos(gal, dt, points=None, units="cm/sec2(04)"):
    reals, count = np.full(100, -999.0), points or len(gal)
    reals[[33, 61]] = dt / 2, 1000 * dt
    head = "Corrected acceleration    (Format v01.20 with 13 text lines)\nSta Chan  1: 340 deg\n"
    head += " 100 Real-header values follow on  17 lines, Format= (6F13.6)\n" + rows(reals, 6, "%13.6f")
    head += f"   {count}  acceleration pts, approx {count * dt:4.0f} secs, units={units},Format=(8F10.5)\n"
    return head + rows(gal, 8, "%10.5f") + "End-of-data for Chan 1\n"


def afad(gal, dt, points=None):
    head = f"STRONG GROUND MOTION RECORDS\nNUMBER OF DATA          : {points or len(gal)}\n"
    head += f"SAMPLING INTERVAL (sec) : {dt}\nRAW PGA VALUES (gal)    : (N-S) 1\n       N-S          E-W          U-D\n"
    return head + rows(np.column_stack([gal, gal / 2, gal / 4]).ravel(), 3, "%13.6f")


def commented(gal, dt, points=None):
    head = f"% Invented. PGA in g: 0.3\n% Acc. in cm/sec^2 and dt={dt} sec, NPTS = {points or len(gal)}\n"
    return head + rows(gal, 1, "%.7E").replace("E", "D")


def geonet(gal, dt, points=None):
    text = ""
    for component, values in (("N28W  Longitudinal", gal), ("S62W  Transverse", gal / 2), ("Up    Vertical", gal / 4)):
        text += "Corrected accelerogram 20010203_040506_NOWH_20 GNS Science\nSite NOWH   40 00 00S  175 00 00E\n"
        text += "Invented\n" * 5 + "2001 February  3         04:05:06 UT\nEpicentre\n"
        text += f"Number of points  {points or len(gal)}    Duration 1 sec\n"
        text += f"Instrument corrected data at {dt:.3f} sec intervals\nUnfiltered\nComponent {component} Axis\n"
        text += "Acceleration:  peak  -9733.1 mm/s/s at  44.88 sec\nVelocity:\nDisplacement:\n"
        text += rows(np.arange(40), 10, "%8d") + rows(np.arange(60), 10, "%8.2f")
        text += "".join(rows(10 * values / by, 10, "%8.2f") for by in (1, 7, 49))
    return text


def unam(gal, dt, points=None):
    entries = {
        "CLAVE DE LA ESTACION": "NOWH",
        "ORIENTACION C1-C6 (rumbo;orientacion)": "/N00E/N90E/V",
        "ORIENTACION C7-C12 (rumbo;orientacion)": "",
        "INTERVALO DE MUESTREO, C1-C6 (s)": f"/{dt}" * 3,
        "FECHA DEL SISMO [GMT]": "2001/02/03",
        "NUM. TOTAL DE MUESTRAS, C1-C6": f"/{points or len(gal)}" * 3,
        "UNIDADES DE LOS DATOS": "Gal (cm/s/s)",
    }
    rule = "---------+" * 8 + "\n"
    head = "ARCHIVO ESTANDAR DE ACELERACION:\n" + "".join(f"{key:<39}: {value}\n" for key, value in entries.items())
    head += f"DATOS DE ACELERACION:\n{rule}   CANAL-1   CANAL-2   CANAL-3\n      N00E      N90E         V\n{rule}"
    return head + rows(np.column_stack([gal, gal / 2, gal / 4]).ravel(), 3, "%10.4f")


def jma(gal, dt):
    head = f"SITE CODE= 000架空市   ,35.0000,135.0000, 10,6.5,36900.5,  3.00,  5.00\n SAMPLING RATE= {1 / dt:g}Hz\n"
    head += " UNIT  = gal(cm/s/s)\nINITIAL TIME = 2001 02 03 04 05 06\n NS,EW,UD\n"
    return head + "".join(f"{value:.3f},{value / 2:.3f},{value / 4:.3f}\n" for value in gal)


def cwa(gal, dt):
    head = f"#Origin Time(GMT+08): 2001/02/03-04:05:06\n#StationCode: NOW\n#RecordLength(sec): {len(gal) * dt:g}\n"
    head += f"#SampleRate(Hz): {1 / dt:g}\n#AmplitudeUnit:  gal. DCoffset(corr)\n#AmplitudeMAX. U: 1.0~ -1.0\n"
    head += "#DataSequence: Time U(+); N(+); E(+)\n#Data: 4F10.3\n"
    return head + rows(np.column_stack([dt * np.arange(len(gal)), gal / 4, gal, gal / 2]).ravel(), 4, "%10.3f")


_NUMERIC_HEADER = rows(np.zeros(100), 16, "%5d") + rows(np.zeros(50), 8, "%10.3f")


def renadic(gal, dt):
    text = ""
    for number, (label, values) in enumerate((("L", gal), ("V", gal / 4), ("T", gal / 2), ("INTC", 0 * gal)), 1):
        text += (
            "UNCORRECTED ACCELEROGRAM DATA\nINVENTED 2001\n" + "-\n" * 3 + f"NOWHERE S/N 1\nCHAN  {number}: {label}\n"
        )
        text += f"UNIVERSIDAD DE CHILE - RENADIC\n-\n-\nNO. OF POINTS =  {len(gal)}  RECORD LENGTH = 1 SEC\n"
        text += "UNITS OF UNCOR ACCEL ARE SEC AND G/10.\n-\n" + _NUMERIC_HEADER
        text += rows(np.column_stack([100 + dt * np.arange(len(gal)), values / 98.0665]).ravel(), 10, "%7.3f") + "/&\n"
    return text


def bhrc(gal, dt):
    text = ""
    for label, values in (("L1", gal), ("V2", gal / 4), ("T3", gal / 2)):
        text += f"* VOL1DS FILE:  1/01\nInst Type = X\nOrigin Time : 2001/02/03   04:05:06\n\nL\n\nCOMP {label}\n"
        text += "Nowhere     Station   38.000 N 47.000 E   Altitude 1m   Azimuth L 352   T 82\n-\n-\n"
        text += f"NO. OF POINTS =  {len(gal)}      DURATION =  {len(gal) * dt:.3f}\nUNITS ARE SECONDS AND G/10\n\n"
        text += _NUMERIC_HEADER + rows(values / 98.0665, 10, "%13.5E") + "/&\n"
    return text


WRITERS = (peer, old_peer, esm, knet, csmip, smc, cosmos, afad, commented, geonet, unam)
