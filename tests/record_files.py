"""Records of our own making, written in each format as its agency lays it out."""

import numpy as np


def rows(values, per_row, form):
    return "\n".join("".join(form % v for v in values[k : k + per_row]) for k in range(0, len(values), per_row)) + "\n"


def peer(gal, dt, points=None):
    head = "PEER NGA STRONG MOTION DATABASE RECORD\nInvented, 2001\nACCELERATION TIME SERIES IN UNITS OF G\n"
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


WRITERS = (peer, old_peer, esm, knet, csmip, smc, cosmos, afad, commented)
