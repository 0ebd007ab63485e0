//! Every reader meets damaged files with an answer or an error, never a panic.

use echelon_files::{
    DemandOptions, DemandTable, Grid, Link, PolicyTable, TrialTable, open_scenario, read_table_into, table_to_csv,
    template,
};
use echelon_model::{Scenario, Table, examples, validate, validate_plant};
use std::io::{Cursor, Read, Write};

struct Damage(u64);

impl Damage {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    fn to(&mut self, sound: &[u8]) -> Vec<u8> {
        const PIECES: &[&[u8]] = &[
            b"0",
            b"9",
            b",",
            b";",
            b".",
            b"\t",
            b"\n",
            b"\"",
            b"-",
            b"/",
            b":",
            b" ",
            b"(",
            b")",
            b"e99",
            b"\xc3",
            b"\xc3\xa9",
            b"\0",
            b"99999999999",
        ];
        let mut bytes = sound.to_vec();
        for _ in 0..=self.below(3) {
            let at = self.below(bytes.len());
            let piece = if self.below(3) == 0 { &[][..] } else { PIECES[self.below(PIECES.len())] };
            let end = at + self.below(2);
            bytes.splice(at..end, piece.iter().copied());
        }
        bytes
    }

    /// Inside one of its parts, since the archive's checksums would stop anything else at the door.
    fn inside(&mut self, workbook: &[u8]) -> Vec<u8> {
        let mut archive = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
        let (victim, mut writer) = (self.below(archive.len()), zip::ZipWriter::new(Cursor::new(Vec::new())));
        for index in 0..archive.len() {
            let (mut part, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
            part.read_to_end(&mut bytes).unwrap();
            let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
            writer.start_file(part.name().unwrap(), stored).unwrap();
            writer.write_all(&if index == victim { self.to(&bytes) } else { bytes }).unwrap();
        }
        writer.finish().unwrap().into_inner()
    }
}

/// `read` says whether it took the file. Some must be taken and some refused, or the damage tests nothing.
fn survives(rounds: usize, mut damaged: impl FnMut(&mut Damage) -> Vec<u8>, read: impl Fn(&[u8]) -> bool) {
    let mut damage = Damage(7);
    let taken = (0..rounds).filter(|_| read(&damaged(&mut damage))).count();
    assert!(0 < taken && taken < rounds, "{taken} of {rounds}");
}

fn opens(bytes: &[u8]) -> bool {
    open_scenario(bytes)
        .is_ok_and(|opened| validate(&opened.scenario).is_ok() || validate_plant(&opened.scenario).is_ok())
}

fn network() -> Scenario {
    Scenario::from_json(examples::TEMPLATE).unwrap()
}

#[test]
fn json() {
    for example in examples::ALL {
        survives(200, |damage| damage.to(example.json.as_bytes()), opens);
    }
}

#[test]
#[ignore = "slow"]
fn workbooks() {
    let sound = template();
    survives(300, |damage| damage.inside(&sound), opens);
    survives(200, |damage| if damage.below(50) == 0 { sound.clone() } else { damage.to(&sound) }, opens);
}

#[test]
fn links() {
    let link = format!("https://example.org/{}", Link::new(network()).to_fragment());
    let is_whole = |bytes: &[u8]| open_scenario(bytes).inspect(|opened| assert_eq!(opened.scenario, network())).is_ok();
    survives(2000, |damage| damage.to(link.as_bytes()), is_whole);
}

#[test]
#[ignore = "slow"]
fn tables_of_a_scenario() {
    let scenario = network();
    for &table in Table::ALL {
        let sound = table_to_csv(&scenario, table);
        survives(200, |damage| damage.to(&sound), |bytes| read_table_into(&scenario, None, bytes).is_ok());
    }
}

#[test]
fn policies_and_trials() {
    let sound =
        b"Frankfurt.reorder_point;Frankfurt.order_up_to;cost;fill rate\n1,5;20;300;95%\n2;30,5;400;0,9\n4;9;1;1\n";
    let scenario = network();
    survives(1000, |damage| damage.to(sound), |bytes| PolicyTable::read(bytes, &scenario).is_ok());
    let learns = |bytes: &[u8]| {
        Grid::read(bytes)
            .and_then(|grid| TrialTable::new(&grid, "t"))
            .and_then(|table| table.history(&table.guess_roles()))
            .is_ok()
    };
    survives(1000, |damage| damage.to(sound), learns);
}

#[test]
#[ignore = "slow"]
fn histories() {
    for (lead_times, sound) in [
        (
            false,
            "Sales; 2023\r\n\r\nDATUM;Köln;Graz;Summe\r\n30.01.2023;1.250,5;0;1.250,5\r\n31.01.2023;0;0;0\r\n;;;\r\nGesamt;1.253,5;4;1.257,5\r\n",
        ),
        (
            false,
            "Invoice,Order date,Store,Price,Qty\n7,1/30/23 8:26,Köln,2.5,1000\n9,2/1/23 9:00,Graz,2.5,4\n,,Total,,1257.5\n",
        ),
        (
            false,
            "site\t30-Jan-23\t31-Jan-23\t1-Feb-23\tTotal\rKöln\t1,250.5\t0\t3\t9\rGraz\t0\t0\t4\t4\rTotal\t9\t0\t7\t9\r",
        ),
        (false, ",44956,44957,44958\nKöln,1250.5,0,3\nGraz,0,0,4\n"),
        (false, "\u{feff}day,Köln,Graz\n44958,3,4\n44957,0,0\n44956,\"1,250.5\",0\n"),
        (true, "Supplier,Ordered,Received\nA,1/30/23,2/3/23\nB,2/1/23,\nB,2/1/23,2/9/23\n"),
        (true, "A;B\n3;4,5\n;7\n"),
    ] {
        let mut options = DemandOptions::default();
        options.lead_times = lead_times;
        let is_usable = |bytes: &[u8]| {
            let Ok(DemandTable { history: Ok(history), .. }) = DemandTable::read(bytes, &options) else { return false };
            assert!(
                history.series.iter().flat_map(|series| series.known()).all(|units| units >= 0.0 && units.is_finite())
            );
            true
        };
        survives(1000, |damage| damage.to(sound.as_bytes()), is_usable);
    }
}

#[test]
fn a_planners_own_list_survives() {
    let sound = b"Our sites\nSite,Type,City,State,Lat,Lng\nMill,Plant,,,41.9,-87.6\nEast,DC,Erie,PA,,\n101,Store,Akron\nTotal\n";
    for sound in [&sound[..], b"City;Opened;Area\nLyon;2020-01-01;4\nNice;2021-01-01;5\n", b"Name,Town\nA,Lyon\nB\n"] {
        survives(300, |damage| damage.to(sound), |bytes| echelon_files::open_any(&network(), bytes).is_ok());
    }
}
