//! A network in each format.

pub const WOPANET: &str = include_str!("../../../../tests/imports/wopanet.xml");
pub const SAIHU: &str = include_str!("../../../../tests/imports/saihu.json");
pub const CHALLENGE: &str = include_str!("../../../../tests/imports/thales.txt");
pub const DTU: [&str; 2] = [
    include_str!("../../../../tests/imports/dtu-streams.csv"),
    include_str!("../../../../tests/imports/dtu-topology.csv"),
];
pub const TSNKIT: [&str; 6] = [
    include_str!("../../../../tests/imports/tsnkit_task.csv"),
    include_str!("../../../../tests/imports/tsnkit_topo.csv"),
    include_str!("../../../../tests/imports/tsnkit-GCL.csv"),
    include_str!("../../../../tests/imports/tsnkit-ROUTE.csv"),
    include_str!("../../../../tests/imports/tsnkit-QUEUE.csv"),
    include_str!("../../../../tests/imports/tsnkit-OFFSET.csv"),
];
pub const LIST: &str = "Streams of cell 4\n\nName;Frame size [B];Period (ms);PCP;Deadline (µs);Path;Owner\n\
    brake;100;0,5;7;200;pedal > sw > wheel;chassis\nvideo;1.500;2;3;;cam > sw > screen | cam > sw > disk;media\n";
pub const LINKS: &str = "from,to,speed (Mbit/s),delay\na,s1,100,1 us\ns1,s2,1000,\ns2,b,100,\nb,s2,10,\n";
pub const ENDS: &str =
    "stream,talker,listener,size,period,deadline\nthere,a,b,100 B,1 ms,1 ms\nback,b,a,100 B,1 ms,1 ms\n";

pub const SAMPLES: [&[&str]; 7] = [&[WOPANET], &[SAIHU], &[CHALLENGE], &DTU, &TSNKIT, &[LIST], &[ENDS, LINKS]];
