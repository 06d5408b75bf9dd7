//! The research formats, for one machine and for shops.

mod support;

use noidle::Mode;
use noidle_io::{ReadOptions, ShopInstance, ShopKind, Source};
use support::{assert_read_as, assert_refused, read_all};

const ONE: &str = "1,1,2,3 | 2,4,5,6";

#[test]
fn counts_labels_answers_and_notes_are_all_passed_over() {
    assert_read_as(&[
        ("2\n1 2 3\n4 5 6", "", ONE),
        ("   2     3\r\n  1\t2  3\r\n\r\n  4 5 6\r\n", "", ONE),
        ("2 3026\n1 2 3\n4 5 6\n", "", ONE),
        ("1 2 3\n4 5 6\n", "", ONE),
        ("2\n1,2,3\n4,5,6\n", "", ONE),
        ("CMAX: 32\n1 1 2 3\n2 4 5 6\n", "", ONE),
        ("2\n1 2\n4 5\n", "", "1,1,2,0 | 2,4,5,0"),
        ("2\n1.5 2 3\n4 0.25 6", "", "1,1.5,2,3 | 2,4,0.25,6"),
        ("2\n1,5 2 3\n4 0,25 6", "", "1,1.5,2,3 | 2,4,0.25,6"),
        (
            "-----\n  A  B  C  D  E\nrun:1 5 6 7 8 9\n\nset.1\n2\n1 2 3\n4 5 6\n\nbest:\n15\n1 0\n\ntotal time: 0:01",
            "",
            ONE,
        ),
        ("2\n1 2 3\n4 5 6\n1\n7 8 9\n", "", "1,1,2,3 | 2,4,5,6 || 1,7,8,9"),
        (
            "a1:\n3\n1 2 3\n4 5 6\n7 8 9\n\nbest:\n26\n2 0 1\n\na2:\n1\n7 8 9\n",
            "",
            "1,1,2,3 | 2,4,5,6 | 3,7,8,9 || 1,7,8,9",
        ),
    ]);
    let labels = |text: &str| {
        read_all(text, "").unwrap().iter().map(|instance| instance.label().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(labels("data.000:\n1\n1 2 3\n\ndata.001:\n1\n4 5 6"), ["data.000", "data.001"]);
    assert_eq!(labels("1\n1 2 3\n1\n4 5 6"), ["jobs#1", "jobs#2"]);
    assert_eq!(labels("1\n1 2 3"), ["jobs"]);
}

#[test]
fn a_job_line_is_never_dropped() {
    assert_refused(&[
        ("5\n1 2 3\n4 5 6\n7 8 9\n", "", "line 1 + 5 + 3 job lines"),
        ("2\n1 2 3\n4 5 6\n7 8 9\n", "", "line 1 + 2 + 3 job lines"),
        ("99999999999999\n1 2 3\n", "", "line 1 + 1 job line"),
        ("3\n1 2 3\n4 five 6\n7 8 9\n", "", "line 3 + \"five\""),
        ("3\n1 2 3\noops\n4 5 6\n7 8 9\n", "", "line 3 + \"oops\""),
        ("3\n1 2 3\n4 5\n7 8 9\n", "", "line 3 + 2 numbers"),
        ("2\n1 2 3\n4 5 6\n7 8 x\n", "", "line 4 + \"x\""),
        ("2\n1 2 3\n4 5 6\n7 8\n", "", "line 4 + 2 numbers"),
        ("2\n1 2 3\n4 5 6\n7\n", "", "line 4"),
        ("2\n1 2 3\n4 5 6\nmore\n7 8 9\n", "", "line 4 + \"more\""),
        ("1 2 3\n4 x 6\n7 8 9\n", "", "line 2 + \"x\""),
        ("l 2 3\n4 5 6\n7 8 9\n", "", "line 1 + \"l\""),
        ("1 2 3\n4 5 6 7\n", "", "line 2 + 4 numbers"),
        ("2\n1 2 3\n4 -5 6\n", "", "line 3 + duration + negative"),
        ("1,,3\n4,5,6\n", "", "line 1 + empty"),
        ("5 2 3 40\n9 5 6 50\n", "", "line 1 + header"),
        ("set1\n1\n1 2 3\n\nset2\n50\n", "", "line 6 + 50 + 0 job lines"),
        ("0\n", "", "line 1 + no jobs"),
    ]);
}

fn shops(text: &str, kind: ShopKind) -> Result<Vec<ShopInstance>, String> {
    Source::new("shop", text).shops(kind, &ReadOptions::default()).map_err(|error| error.to_string())
}

fn routes(instance: &ShopInstance) -> Vec<Vec<Vec<(usize, i64)>>> {
    (0..instance.shop().job_count())
        .map(|job| instance.shop().route(job).map(<[_]>::to_vec).collect())
        .collect()
}

#[test]
fn every_flow_shop_layout_gives_the_same_shop() {
    let taillard = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n 4 2 873 99 90\nprocessing times :\n1 3 5 7\n2 4 6 8\n";
    let layouts = [
        "4 2\n0 1 1 2\n0 3 1 4\n0 5 1 6\n0 7 1 8\n",
        "# from 1\n4 2\n1 1 2 2\n1 3 2 4\n1 5 2 6\n1 7 2 8\n",
        "4 2\n1 3 5 7\n2 4 6 8",
        "4 2\n1 2\n3 4\n5 6\n7 8",
        taillard,
        "Week 11\nJob,Cut,Fire,Customer,Total\nA,1,2,north,3\nB,3,4,south,7\nC,5,6,north,11\nD,7,8,south,15\n",
        "job\t1\t2\n1\t1\t2\n2\t3\t4\n3\t5\t6\n4\t7\t8\n",
        "Cut\tFire\n1\t2\n3\t4\n5\t6\n7\t8\n",
        ";Cut;Fire\nA;1;2\nB;3;4\nC;5;6\nD;7;8\n",
        "[[1, 2], [3, 4], [5, 6], [7, 8]]",
    ];
    let expected: Vec<_> = [1, 3, 5, 7].map(|time| vec![vec![(0, time)], vec![(1, time + 1)]]).into();
    for text in layouts {
        assert_eq!(
            shops(text, ShopKind::Flow).map(|shops| routes(&shops[0])),
            Ok(expected.clone()),
            "{text}"
        );
    }
    assert_eq!(shops(&taillard.repeat(3), ShopKind::Flow).unwrap().len(), 3);
}

#[test]
fn the_no_idle_trailer_yields_only_to_the_users_choice() {
    let modes = |text: &str, choice| {
        shops(text, ShopKind::Flow)
            .unwrap()
            .remove(0)
            .with_no_idle(choice, "all")
            .unwrap()
            .shop()
            .modes()
            .to_vec()
    };
    let (plain, marked) = ("1 2\n0 1 1 2\n", "1 2\n0 1 1 2\nNOIDLE\n1\n0 1\n");
    assert_eq!(modes(plain, None), [Mode::NoIdle; 2]);
    assert_eq!(modes(marked, None), [Mode::AllowIdle, Mode::NoIdle]);
    assert_eq!(modes(marked, Some("1")), [Mode::NoIdle, Mode::AllowIdle]);
    assert_eq!(modes("job,Cut,Fire (min)\nA,1,2", Some("Fire")), [Mode::AllowIdle, Mode::NoIdle]);
}

#[test]
fn job_shops_and_flexible_shops_keep_their_routes() {
    assert_eq!(routes(&shops("#\n1 2\n1 5 0 3\n", ShopKind::Job).unwrap()[0]), [[[(1, 5)], [(0, 3)]]]);
    assert_eq!(
        routes(&shops("1 3 1.5\n2  2 1 4 3 6  1 2 7\n", ShopKind::Flexible).unwrap()[0]),
        [[vec![(0, 4), (2, 6)], vec![(1, 7)]]]
    );
}

#[test]
fn a_malformed_shop_is_refused_with_its_line_and_cause() {
    let cases = [
        ("3 2\n0 1 1 2\n0 3 1 4\n", ShopKind::Flow, "line 1: the count is 3 jobs"),
        ("1 2\n0 1 1 2\n0 3 1 4\n", ShopKind::Job, "line 3: there are more lines"),
        ("1 2\n0 1 1 2\n0 3 1 4\n0 3 1 4\n", ShopKind::Job, "line 3: there are more lines"),
        ("2 2\n0 1 1 2\n0 3 1\n", ShopKind::Job, "line 3: it has 3 numbers"),
        ("2 2\n0 1 1 2\n1 3 0 4\n", ShopKind::Flow, "line 3: the job does not visit the machines in order"),
        ("2 2\n0 1 1 2\n0 x 1 4\n", ShopKind::Flow, "line 3: \"x\" is not a whole number"),
        ("1 2\n0 1 5 2\n", ShopKind::Job, "line 2: there is no machine 5"),
        ("1 2\n0 1 1 -2\n", ShopKind::Job, "line 2: -2 is negative"),
        ("99999999999 9\n", ShopKind::Job, "line 1: the count is 99999999999 jobs"),
        ("1 2\n0 1 1 2\nNOIDLE\n1\n0 2\n", ShopKind::Flow, "line 3: NOIDLE"),
        ("1 2\n2 1 1 4\n", ShopKind::Flexible, "line 2: it announces 2 operations"),
        ("1 2\n1 9 1 4\n", ShopKind::Flexible, "line 2: operation 1 announces 9 machines"),
        ("job,Cut,Fire\nA,1,2\nB,,4\n", ShopKind::Flow, "line 3, column 2 (\"Cut\"): the time is missing"),
        ("job,Cut,Fire\nA,1,2\nB,3,4x\n", ShopKind::Flow, "line 3, column 3 (\"Fire\"): \"4x\""),
    ];
    for (text, kind, expected) in cases {
        let message = shops(text, kind).map(|shops| shops.len()).unwrap_err();
        assert!(message.contains(expected), "{text:?}: {message}");
    }
}

#[test]
fn job_shops_may_be_in_taillards_layout_or_skip_machines() {
    let expected = [[[(1, 5)], [(0, 3)]], [[(0, 7)], [(1, 1)]]];
    for text in [
        "jobs, machines, seeds, bounds\n2 2 8 9 12 10\nTimes\n5 3\n7 1\nMachines\n2 1\n1 2\n",
        "2 2\n5 3\n7 1\n1 0\n0 1\n",
    ] {
        assert_eq!(routes(&shops(text, ShopKind::Job).unwrap()[0]), expected, "{text}");
    }
    assert_eq!(
        routes(&shops("2 2\n1 5\n0 7 1 1\n", ShopKind::Job).unwrap()[0]),
        [vec![[(1, 5)]], vec![[(0, 7)], [(1, 1)]]]
    );
}

#[test]
fn only_columns_of_times_are_machines_and_only_jobs_are_rows() {
    let expected = [[[(0, 10)], [(1, 60)]], [[(0, 20)], [(1, 120)]]];
    for (text, warning) in [
        ("Job,Saw,Qty,Oil,Weight\nA,10,4,60,7\nB,20,1,120,9\nTotal,30,5,180,16", ""),
        ("Job,Saw,Oil\n,min,h\nA,10,1\nB,20,2", ""),
        ("Week,18\nJob,Saw,Oil\n---,---,---\nA,10,60\nB,20,120\n\nChecked by the shift leader", ""),
        ("Machine,A,B\nSaw,10,20\nOil,60,120", ""),
        ("M1: 10 20\nM2: 60 120", ""),
        ("J1: 10 60\nJ2: 20 120", ""),
        ("Job,Saw,Oil,Due\nA,10,60,90\nB,20,120,99", "cannot honour"),
        ("Job,Saw,Oil,Wanted\nA,10,60,2027-05-03\nB,20,120,2027-05-04", "holds dates"),
        ("2 2\n10 20\n60 120", "--jobs-in"),
    ] {
        let shop = shops(text, ShopKind::Flow).unwrap().remove(0);
        assert_eq!(routes(&shop), expected, "{text}");
        let warnings = shop.warnings().concat();
        assert!(
            warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{text}: {warnings}"
        );
    }
    assert!(shops("Saw: 1 2\nOil: 3 4", ShopKind::Flow).unwrap_err().contains("--jobs-in"));
}
