//! `-o` onto a file that the command reads.

use super::*;

const PACKETS: &str = "time (us),length\n0,500\n100,500\n1000,500\n";

#[test]
fn an_input_is_not_written_over_however_its_path_is_spelt() {
    let scenario = with_deadline("400 us");
    let files = [("a.csv", PACKETS), ("b.csv", PACKETS), ("a.ron", &scenario), ("a.md", "bucket(4, 3)")];
    let folder = Folder::with(&files);
    std::fs::create_dir(folder.path("below")).unwrap();
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut lines = vec![
        "import @a.csv -o @a.csv",
        "import @a.csv -o @below/../a.csv",
        "import @a.csv @b.csv -o @./b.csv",
        "import @a.csv --into @a.ron -o @a.csv",
        "calc @a.md -o @a.md",
        "calc alpha --scenario @a.ron -o @a.ron",
        "export @a.ron --plot curves -o @a.ron",
        "export link --plot curves --pin @a.ron -o @a.ron",
        "sweep @a.ron -o @a.ron",
        "handout @a.md -o @a.md",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("a.csv", folder.path("link.ron")).unwrap();
        std::os::unix::fs::symlink(".", folder.path("here")).unwrap();
        lines.extend(["import @a.csv -o @link.ron", "import @link.ron -o @a.csv", "import @a.csv -o @here/a.csv"]);
    }
    for line in lines {
        assert!(folder.refusal(line).contains("would destroy the input"), "{line}");
        assert!(files.iter().all(|(name, text)| folder.read(name) == *text), "{line}");
    }
}

#[test]
fn a_second_hard_link_leaves_the_input_as_it_was() {
    let folder = Folder::with(&[("a.csv", PACKETS)]);
    std::fs::hard_link(folder.path("a.csv"), folder.path("a.ron")).unwrap();
    folder.run("import @a.csv --rate 100mbit -o @a.ron");
    assert_eq!(folder.read("a.csv"), PACKETS);
}

#[test]
fn a_scenario_is_updated_in_place_and_nothing_of_it_is_lost() {
    let original = with_deadline("400 us");
    let folder = Folder::with(&[("a.ron", &original), ("b.ron", &original), ("a.csv", PACKETS)]);
    folder.run("reserve @a.ron --queue A -o @a.ron");
    let reserved = folder.read("a.ron");
    assert!(reserved.contains("80 Mbit/s"));
    assert_eq!(folder.read("a.ron.bak"), original);
    folder.run("worst @a.ron --queue A -o @./a.ron");
    assert!(folder.read("a.ron").contains("Packets(["));
    assert_eq!(folder.read("a.ron.2.bak"), reserved);

    folder.run("import @a.csv --flow 1=A --overhead 0B --into @b.ron -o @b.ron");
    let before = Scenario::from_ron(&original).unwrap();
    let after = files::open_scenario(&folder.path("b.ron")).unwrap();
    assert_eq!(after.flows.raw.split_last().unwrap().1, before.flows.raw);
    assert_eq!(after.ports, before.ports);
}
