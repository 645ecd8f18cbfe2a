"""The grips that guitarists learn first: a chord, then its frets and its fingers from the low E string up."""

OPEN_GRIPS = """
    C x32010 -32-1-       D xx0232 ---132       E 022100 -231--       G 320003 21---3
    A x02220 --123-       Dm xx0231 ---231      Em 022000 -23---      Am x02210 --231-
    C7 x32310 -3241-      D7 xx0212 ---213      E7 020100 -2-1--      G7 320001 32---1
    A7 x02020 --2-3-      B7 x21202 -213-4      Cmaj7 x32000 -32---   Dmaj7 xx0222 ---111
    Emaj7 021100 -312--   Fmaj7 xx3210 --321-   Gmaj7 320002 32---1   Amaj7 x02120 --213-
    Dm7 xx0211 ---211     Em7 020000 -2----     Am7 x02010 --2-1-     C6 x32210 -4231-
    D6 xx0202 ---1-2      E6 022120 -2314-      G6 320000 21----      A6 x02222 --1111
    Dm6 xx0201 ---2-1     Em6 022020 -12-3-     Am6 x02212 --2314     Csus2 x30013 -3--14
    Dsus2 xx0230 ---13-   Fsus2 xx3011 --3-11   Gsus2 300033 2---34   Asus2 x02200 --12--
    Csus4 x33011 -34-11   Dsus4 xx0233 ---134   Esus4 022200 -234--   Gsus4 3x0013 3---14
    Asus4 x02230 --123-   Ddim xx0131 ---131    Adim x0121x --132-    Ddim7 xx0101 ---1-2
    Adim7 x01212 --1324   Dm7b5 xx0111 ---111   Am7b5 x0101x --1-2-   Caug x3211x -3211-
    Daug xx0332 ---231    Eaug 03211x -3211-    Gaug 321003 321--4    Aaug x03221 --4231
    Cadd9 x32030 -21-3-   D7sus4 xx0213 ---214  E7sus4 020200 -2-3--  A7sus4 x02030 --2-3-
    E9 020102 -2-1-3      D5 xx023x ---13-      E5 022xxx -12---      A5 x022xx --12--
    C/E 032010 -32-1-     C/G 332010 342-1-     C/B x22010 -23-1-     C/D xx0010 ----1-
    D/F# 2x0232 1--243    D/A x00232 ---132     D/C x30232 -3-142     E/B x22100 -231--
    E/G# 4x2100 4-21--    E/D xx0100 ---1--     F/A x03211 --3211     F/C x33211 -34211
    F/G 3x3211 3-4211     G/B x20003 -1---3     G/D xx0003 -----3     G/F# 2x0003 1----3
    G/F 1x0003 1----3     G/A x00003 -----3     A/C# x42220 -4123-    A/E 002220 --123-
    A/G 3x222x 2-111-     Am/C x32210 -4231-    Am/E 002210 --231-    Am/G 302210 4-231-
    Dm/F xx3231 --3241    Dm/A x00231 ---231    Dm/C x30231 -3-241    Em/G 322000 312---
    Em/B x22000 -23---    Em/D xx0000 ------    D7/F# 2x0212 2--314   G7/B x20001 -2---1
    Dm7/A x00211 ---211   Bm/D xx0432 ---321    Bb/D xx0331 ---341    Baug x2100x -21---
    Esus2 024400 -134--
"""

# These have no open string, so they slide up the neck. Each is given at its lowest place.
MOVABLE_GRIPS = """
    F 133211 134211       Bb x13331 -12341      Fm 133111 134111      Bbm x13321 -13421
    F7 131211 131211      Bb7 x13131 -13141     Fm7 131111 131111     Bbm7 x13121 -13121
    Fmaj7 1x221x 1-342-   Bbmaj7 x13231 -13241  F#6 2x132x 2-143-     Bb6 x13333 -13333
    F#m6 2x122x 2-134-    Cm6 x3121x -3121-     Bbsus2 x13311 -13411  Ebsus2 xx1341 --1341
    Fsus4 133311 123411   Bbsus4 x13341 -12341  Bbdim x1232x -1243-   Ebdim xx1242 --1243
    Ebdim7 xx1212 --1324  Bdim7 x2313x -2314-   Bbm7b5 x1212x -1324-  F#m7b5 2x221x 2-341-
    Ebm7b5 xx1222 --1333  Caug x3211x -3211-    Faug xx3221 --4231    B9 x21222 -21333
    F9 131213 131214      F7sus4 131311 131411  Bb7sus4 x13141 -13141 C7#9 x3234x -2134-
    F5 133xxx 134---      Bb5 x133xx -134--     Eb6 xx1313 --1314     Ebm6 xx1312 --1312
    Ebsus4 xx1344 --1234  Bb/F 113331 112341    Bbm/F 113321 113421
"""
