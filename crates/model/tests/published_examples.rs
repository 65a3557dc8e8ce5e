//! The example sentences of five public documents decode to the values printed beside them.
//!
//! Many are printed with a wrong checksum, so none is given here.

mod common;

use common::{assert_decodes, assert_round_trip};

fn check(examples: &[(&str, &str)]) {
    for (line, expected) in examples {
        assert_decodes(line, expected);
        assert_round_trip(line);
    }
}

#[test]
#[rustfmt::skip]
fn baddeley_navigation() {
    check(&[
        ("$GPAAM,A,A,0.10,N,WPTNME", "arrived=A passed=A radius=0.1 waypoint=WPTNME"),
        ("$GPAPB,A,A,0.10,R,N,V,V,011,M,DEST,011,M,011,M",
         "status=A cycle_lock=A cross_track_error=0.1 steer=R unit=N arrived=V passed=V \
          leg_bearing=11 leg_bearing_reference=M waypoint=DEST bearing=11 bearing_reference=M \
          heading_to_steer=11 heading_to_steer_reference=M"),
        ("$GPBOD,045.,T,023.,M,DEST,START", "bearing=45 bearing_magnetic=23 waypoint=DEST origin=START"),
        ("$GPBOD,099.3,T,105.6,M,POINTB,", "bearing=99.3 bearing_magnetic=105.6 waypoint=POINTB"),
        ("$GPBOD,097.0,T,103.2,M,POINTB,POINTA",
         "bearing=97 bearing_magnetic=103.2 waypoint=POINTB origin=POINTA"),
        ("$GPBWC,081837,,,,,,T,,M,,N,", "time=08:18:37"),
        ("$GPBWC,225444,4917.24,N,12309.57,W,051.9,T,031.6,M,001.3,N,004",
         "time=22:54:44 latitude=49°17.24 longitude=-123°9.57 bearing=51.9 bearing_magnetic=31.6 \
          distance=1.3 waypoint=004"),
        ("$GPBWC,220516,5130.02,N,00046.34,W,213.8,T,218.0,M,0004.6,N,EGLM",
         "time=22:05:16 latitude=51°30.02 longitude=-0°46.34 bearing=213.8 bearing_magnetic=218 \
          distance=4.6 waypoint=EGLM"),
        ("$GPR00,EGLL,EGLM,EGTB,EGUB,EGTK,MBOT,EGTB,,,,,,,", "waypoint=EGLL,EGLM,EGTB,EGUB,EGTK,MBOT,EGTB"),
        ("$GPR00,MINST,CHATN,CHAT1,CHATW,CHATM,CHATE,003,004,005,006,007,,,",
         "waypoint=MINST,CHATN,CHAT1,CHATW,CHATM,CHATE,003,004,005,006,007"),
        ("$GPRMB,A,0.66,L,003,004,4917.24,N,12309.57,W,001.3,052.5,000.5,V",
         "status=A cross_track_error=0.66 steer=L origin=003 waypoint=004 latitude=49°17.24 \
          longitude=-123°9.57 distance=1.3 bearing=52.5 closing_speed=0.5 arrived=V"),
        ("$GPRMB,A,4.08,L,EGLL,EGLM,5130.02,N,00046.34,W,004.6,213.9,122.9,A",
         "status=A cross_track_error=4.08 steer=L origin=EGLL waypoint=EGLM latitude=51°30.02 \
          longitude=-0°46.34 distance=4.6 bearing=213.9 closing_speed=122.9 arrived=A"),
        ("$GPRTE,2,1,c,0,PBRCPK,PBRTO,PTELGR,PPLAND,PYAMBU,PPFAIR,PWARRN,PMORTL,PLISMR",
         "total=2 index=1 kind=c route=0 \
          waypoint=PBRCPK,PBRTO,PTELGR,PPLAND,PYAMBU,PPFAIR,PWARRN,PMORTL,PLISMR"),
        ("$GPRTE,2,2,c,0,PCRESY,GRYRIE,GCORIO,GWERR,GWESTG,7FED",
         "total=2 index=2 kind=c route=0 waypoint=PCRESY,GRYRIE,GCORIO,GWERR,GWESTG,7FED"),
        ("$GPWPL,4917.16,N,12310.64,W,003", "latitude=49°17.16 longitude=-123°10.64 waypoint=003"),
        ("$GPWPL,5128.62,N,00027.58,W,EGLL", "latitude=51°28.62 longitude=-0°27.58 waypoint=EGLL"),
        ("$GPXTE,A,A,0.67,L,N", "status=A cycle_lock=A cross_track_error=0.67 steer=L unit=N"),
        ("$GPXTE,A,A,4.07,L,N", "status=A cycle_lock=A cross_track_error=4.07 steer=L unit=N"),
    ]);
}

#[test]
#[rustfmt::skip]
fn baddeley_fixes_and_satellites() {
    check(&[
        ("$GPALM,1,1,15,1159,00,441d,4e,16be,fd5e,a10c9f,4a2da4,686e81,58cbe1,0a4,001",
         "total=1 index=1 satellite=15 week=1159 health=0x0 eccentricity=0x441d \
          reference_time=0x4e inclination=0x16be right_ascension_rate=0xfd5e \
          root_semi_major_axis=0xa10c9f perigee=0x4a2da4 ascending_node=0x686e81 \
          mean_anomaly=0x58cbe1 af0=0xa4 af1=0x1"),
        ("$GPGGA,170834,4124.8963,N,08151.6838,W,1,05,1.5,280.2,M,-34.0,M,,,",
         "time=17:08:34 latitude=41°24.8963 longitude=-81°51.6838 quality=1 satellites=5 hdop=1.5 \
          altitude=280.2 geoid_separation=-34"),
        ("$GPGLL,3751.65,S,14507.36,E", "latitude=-37°51.65 longitude=145°7.36"),
        ("$GPGLL,4916.45,N,12311.12,W,225444,A", "latitude=49°16.45 longitude=-123°11.12 time=22:54:44 status=A"),
        ("$GPGLL,5133.81,N,00042.25,W", "latitude=51°33.81 longitude=-0°42.25"),
        ("$GPGRS,024603.00,1,-1.8,-2.7,0.3,,,,,,,,,", "time=02:46:03.00 computed=1 residual=-1.8,-2.7,0.3"),
        ("$GPGSA,A,3,,,,,,16,18,,22,24,,,3.6,2.1,2.2",
         "selection=A fix=3 satellite=16,18,22,24 pdop=3.6 hdop=2.1 vdop=2.2"),
        ("$GPGSA,A,3,19,28,14,18,27,22,31,39,,,,,1.7,1.0,1.3",
         "selection=A fix=3 satellite=19,28,14,18,27,22,31,39 pdop=1.7 hdop=1 vdop=1.3"),
        ("$GPGST,024603.00,3.2,6.6,4.7,47.3,5.8,5.6,22.0",
         "time=02:46:03.00 rms=3.2 semi_major=6.6 semi_minor=4.7 orientation=47.3 \
          latitude_error=5.8 longitude_error=5.6 altitude_error=22"),
        ("$GPGSV,3,1,11,03,03,111,00,04,15,270,00,06,01,010,00,13,06,292,00",
         "total=3 index=1 in_view=11 satellite=3,4,6,13 elevation=3,15,1,6 azimuth=111,270,10,292 snr=0,0,0,0"),
        ("$GPGSV,3,2,11,14,25,170,00,16,57,208,39,18,67,296,40,19,40,246,00",
         "total=3 index=2 in_view=11 satellite=14,16,18,19 elevation=25,57,67,40 \
          azimuth=170,208,296,246 snr=0,39,40,0"),
        ("$GPGSV,3,3,11,22,42,067,42,24,14,311,43,27,05,244,00,,,,",
         "total=3 index=3 in_view=11 satellite=22,24,27 elevation=42,14,5 azimuth=67,311,244 snr=42,43,0"),
        ("$GPGSV,1,1,13,02,02,213,,03,-3,000,,11,00,121,,14,13,172,05",
         "total=1 index=1 in_view=13 satellite=2,3,11,14 elevation=2,-3,0,13 azimuth=213,0,121,172 snr=5"),
        ("$GPRMC,081836,A,3751.65,S,14507.36,E,000.0,360.0,130998,011.3,E",
         "time=08:18:36 status=A latitude=-37°51.65 longitude=145°7.36 speed=0 course=360 \
          date=1998-09-13 variation=11.3"),
        ("$GPRMC,225446,A,4916.45,N,12311.12,W,000.5,054.7,191194,020.3,E",
         "time=22:54:46 status=A latitude=49°16.45 longitude=-123°11.12 speed=0.5 course=54.7 \
          date=1994-11-19 variation=20.3"),
        ("$GPRMC,220516,A,5133.82,N,00042.24,W,173.8,231.8,130694,004.2,W",
         "time=22:05:16 status=A latitude=51°33.82 longitude=-0°42.24 speed=173.8 course=231.8 \
          date=1994-06-13 variation=-4.2"),
        ("$GPVTG,360.0,T,348.7,M,000.0,N,000.0,K", "course=360 course_magnetic=348.7 speed=0 speed_kmh=0"),
        ("$GPVTG,054.7,T,034.4,M,005.5,N,010.2,K", "course=54.7 course_magnetic=34.4 speed=5.5 speed_kmh=10.2"),
        ("$GPVTG,054.7,T,034.4,M,005.5,N,010.2,K,A",
         "course=54.7 course_magnetic=34.4 speed=5.5 speed_kmh=10.2 mode=A"),
        ("$GPZDA,024611.08,25,03,2002,00,00",
         "time=02:46:11.08 day=25 month=3 year=2002 zone_hours=0 zone_minutes=0"),
    ]);
}

#[test]
#[rustfmt::skip]
fn baddeley_beacons_and_garmin() {
    check(&[
        ("$GPMSK,318.0,A,100,M,2", "frequency=318 frequency_mode=A bit_rate=100 bit_rate_mode=M status_interval=2"),
        ("$GPMSS,55,27,318.0,100,", "signal_strength=55 snr=27 frequency=318 bit_rate=100"),
        ("$GPMSS,0.0,0.0,0.0,25,2", "signal_strength=0 snr=0 frequency=0 bit_rate=25 channel=2"),
        ("$HCHDG,101.1,,,7.1,W", "heading=101.1 variation=-7.1"),
        ("$PGRME,15.0,M,45.0,M,25.0,M", "horizontal_error=15 vertical_error=45 spherical_error=25"),
        ("$PGRMM,Astrln Geod '66", "datum=Astrln␣Geod␣'66"),
        ("$PGRMM,NAD27 Canada", "datum=NAD27␣Canada"),
        ("$PGRMZ,246,f,3", "altitude=246 unit=f fix=3"),
        ("$PGRMZ,93,f,3", "altitude=93 unit=f fix=3"),
        ("$PGRMZ,201,f,3", "altitude=201 unit=f fix=3"),
        ("$PSLIB,290.5,100,J", "frequency=290.5 bit_rate=100 request=J"),
        ("$PSLIB,300.0,200,K", "frequency=300 bit_rate=200 request=K"),
        ("$PSLIB,320.0,200", "frequency=320 bit_rate=200"),
        ("$PGRMO,GPALM,1", "sentence=GPALM mode=1"),
        ("$PGRMCE", ""),
        ("$PGRMC1E", ""),
        ("$PGRMIE", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn oxts_2009_and_2010() {
    check(&[
        ("$GPGGA,164917.00,,,,,1,08,0.9,,,,,", "time=16:49:17.00 quality=1 satellites=8 hdop=0.9"),
        ("$GPGGA,164929.00,5155.755548,N,00115.066214,W,1,08,0.9,133.872,M,,,,",
         "time=16:49:29.00 latitude=51°55.755548 longitude=-1°15.066214 quality=1 satellites=8 \
          hdop=0.9 altitude=133.872"),
        ("$GPHDT,,", ""),
        ("$GPHDT,356.92,T", "heading=356.92"),
        ("$GPZDA,164939.000,25,11,2008,,", "time=16:49:39.000 day=25 month=11 year=2008"),
        ("$GPVTG,,T,,M,,N,,K,A", "mode=A"),
        ("$GPVTG,196.252,T,,M,0.370,N,0.686,K,A", "course=196.252 speed=0.37 speed_kmh=0.686 mode=A"),
        ("$GPGST,164917.000,,,,,,,", "time=16:49:17.000"),
        ("$GPGST,164937.000,,1.184,1.173,140.9,1.180,1.177,2.384",
         "time=16:49:37.000 semi_major=1.184 semi_minor=1.173 orientation=140.9 \
          latitude_error=1.18 longitude_error=1.177 altitude_error=2.384"),
        ("$GPRMC,164917.00,V,,,,,,,251108,,,A", "time=16:49:17.00 status=V date=2008-11-25 mode=A"),
        ("$GPRMC,164936.00,A,5155.755550,N,00115.066091,W,0.343,162.813,251108,,,A",
         "time=16:49:36.00 status=A latitude=51°55.75555 longitude=-1°15.066091 speed=0.343 \
          course=162.813 date=2008-11-25 mode=A"),
        ("$PASHR,164917.000,,,,,+00.00,,,,1,0", "time=16:49:17.000 heave=0 quality=1 imu_status=0"),
        ("$PASHR,164937.000,355.98,T,-00.54,+00.54,-00.24,0.672,0.690,7.130,1,0",
         "time=16:49:37.000 heading=355.98 roll=-0.54 pitch=0.54 heave=-0.24 roll_error=0.672 \
          pitch_error=0.69 heading_error=7.13 quality=1 imu_status=0"),
        ("$GPGSV,3,1,12,08,74,093,52,05,71,239,51,10,49,162,51,07,39,057,50",
         "total=3 index=1 in_view=12 satellite=8,5,10,7 elevation=74,71,49,39 \
          azimuth=93,239,162,57 snr=52,51,51,50"),
        ("$GPGSV,3,2,12,26,38,277,50,28,27,136,48,15,23,277,47,21,10,329,31",
         "total=3 index=2 in_view=12 satellite=26,28,15,21 elevation=38,27,23,10 \
          azimuth=277,136,277,329 snr=50,48,47,31"),
        ("$GPGSV,3,3,12,02,08,209,44,03,03,030,,06,02,016,,13,02,090,",
         "total=3 index=3 in_view=12 satellite=2,3,6,13 elevation=8,3,2,2 azimuth=209,30,16,90 snr=44"),
        ("$GPGSA,M,3,05,02,28,15,07,08,26,10,13,,,,1.5,1.0,1.1",
         "selection=M fix=3 satellite=5,2,28,15,7,8,26,10,13 pdop=1.5 hdop=1 vdop=1.1"),
        // As printed, with one comma too many.
        ("$GPGSA,M,3,05,02,28,15,07,08,26,10,13,,,,,1.5,1.0,1.1",
         "selection=M fix=3 satellite=5,2,28,15,7,8,26,10,13 pdop=1.5 hdop=1 vdop=1.1"),
        ("$PTCF,000.5,T,+00.1,-00.1,+00.09,+00.08",
         "heading=0.5 roll=0.1 pitch=-0.1 roll_rate=0.09 pitch_rate=0.08"),
    ]);
}

#[test]
#[rustfmt::skip]
fn makdissi() {
    check(&[
        ("$CCGPQ,GGA", "sentence=GGA"),
        ("$GPGSV,3,1,10,20,78,331,45,01,59,235,47,22,41,069,,13,32,252,45",
         "total=3 index=1 in_view=10 satellite=20,1,22,13 elevation=78,59,41,32 \
          azimuth=331,235,69,252 snr=45,47,45"),
        ("$GPGGA,092204.999,4250.5589,S,14718.5084,E,1,04,24.4,19.7,M,,,,0000",
         "time=09:22:04.999 latitude=-42°50.5589 longitude=147°18.5084 quality=1 satellites=4 \
          hdop=24.4 altitude=19.7 station=0"),
        ("$GPGLL,4250.5589,S,14718.5084,E,092204.999,A",
         "latitude=-42°50.5589 longitude=147°18.5084 time=09:22:04.999 status=A"),
        ("$GPGSA,A,3,01,20,19,13,,,,,,40.4,24.4,32.2",
         "selection=A fix=3 satellite=1,20,19,13 pdop=40.4 hdop=24.4 vdop=32.2"),
        ("$GPRMC,092204.999,A,4250.5589,S,14718.5084,E,0.00,89.68,211200,,",
         "time=09:22:04.999 status=A latitude=-42°50.5589 longitude=147°18.5084 speed=0 \
          course=89.68 date=2000-12-21"),
        ("$GPVTG,89.68,T,,M,0.00,N,0.0,K", "course=89.68 speed=0 speed_kmh=0"),
        ("$GPGGA,104427.591,5920.7009,N,01803.2938,E,1,05,3.3,78.2,M,23.2,M,0.0,0000",
         "time=10:44:27.591 latitude=59°20.7009 longitude=18°3.2938 quality=1 satellites=5 \
          hdop=3.3 altitude=78.2 geoid_separation=23.2 correction_age=0 station=0"),
        ("$GPRMC,104428.591,A,5920.7008,N,01803.2943,E,0.164145,320.93,141204,,",
         "time=10:44:28.591 status=A latitude=59°20.7008 longitude=18°3.2943 speed=0.164145 \
          course=320.93 date=2004-12-14"),
    ]);
    let leica = common::sentence("$PLEIS,AHT,0,1.90,0");
    assert!(nmeamux_model::decode(leica).is_none());
    assert_eq!(nmeamux_model::maker(leica.address()), Some(*b"LEI"));
}

#[test]
#[rustfmt::skip]
fn sanguino() {
    check(&[
        ("$GPGGA,110259.400,3844.2235,N,00908.1875,W,1,3,3.71,99.5,M,50.7,M,,",
         "time=11:02:59.400 latitude=38°44.2235 longitude=-9°8.1875 quality=1 satellites=3 \
          hdop=3.71 altitude=99.5 geoid_separation=50.7"),
        ("$GPGGA,111508.400,3844.3285,N,00909.4698,W,2,8,0.97,82.3,M,50.7,M,0000,0000",
         "time=11:15:08.400 latitude=38°44.3285 longitude=-9°9.4698 quality=2 satellites=8 \
          hdop=0.97 altitude=82.3 geoid_separation=50.7 correction_age=0 station=0"),
        ("$GPGGA,110304.400,3844.2117,N,00908.1878,W,6,2,99.99,99.8,M,50.7,M,,",
         "time=11:03:04.400 latitude=38°44.2117 longitude=-9°8.1878 quality=6 satellites=2 \
          hdop=99.99 altitude=99.8 geoid_separation=50.7"),
        ("$GPGLL,3844.3285,N,00909.4698,W,111508.400,A,D",
         "latitude=38°44.3285 longitude=-9°9.4698 time=11:15:08.400 status=A mode=D"),
        ("$GPGLL,3844.2117,N,00908.1878,W,110304.400,V,E",
         "latitude=38°44.2117 longitude=-9°8.1878 time=11:03:04.400 status=V mode=E"),
        ("$GPGSA,A,3,21,31,29,18,06,27,19,22,,,1.26,0.97,0.81",
         "selection=A fix=3 satellite=21,31,29,18,6,27,19,22 pdop=1.26 hdop=0.97 vdop=0.81"),
        ("$GPGSV,4,1,14,21,62,081,27,16,52,319,23,06,46,277,27,33,44,190,40",
         "total=4 index=1 in_view=14 satellite=21,16,6,33 elevation=62,52,46,44 \
          azimuth=81,319,277,190 snr=27,23,27,40"),
        ("$GPGSV,4,4,14,13,04,313,,23,03,286,14",
         "total=4 index=4 in_view=14 satellite=13,23 elevation=4,3 azimuth=313,286 snr=14"),
        ("$GPGSV,4,4,13,22,01,158,", "total=4 index=4 in_view=13 satellite=22 elevation=1 azimuth=158"),
        ("$GPRMC,111508.400,A,3844.3285,N,00909.4698,W,13.48,255.31,250913,,,D",
         "time=11:15:08.400 status=A latitude=38°44.3285 longitude=-9°9.4698 speed=13.48 \
          course=255.31 date=2013-09-25 mode=D"),
        ("$GPVTG,255.31,T,,M,13.48,N,24.98,K,D", "course=255.31 speed=13.48 speed_kmh=24.98 mode=D"),
        ("$GPZDA,110259.200,25,09,2013,,", "time=11:02:59.200 day=25 month=9 year=2013"),
        ("$GPZDA,111508.400,25,09,2013,,", "time=11:15:08.400 day=25 month=9 year=2013"),
    ]);
}

#[test]
fn all_of_baddeleys_62_codes_are_known() {
    let codes = "AAM ALM APA APB ASD BEC BOD BWC BWR BWW DBT DCN DPT FSI GGA GLC GLL GRS GSA GST \
        GSV GXA HDG HDT HSC LCD MSK MSS MTA MTW MWD MWV OLN OSD R00 RMA RMB RMC ROT RPM RSA RSD \
        RTE SFI STN TRF TTM VBW VDR VHW VLW VPW VTG WCV WNC WPL XDR XTE XTR ZDA ZFO ZTG";
    assert_eq!(codes.split(' ').count(), 62);
    for code in codes.split(' ') {
        // No public source gives the layout of ASD.
        let fields = nmeamux_model::lookup_code(code).expect(code).fields();
        assert_eq!(fields.is_empty(), code == "ASD");
    }
}
