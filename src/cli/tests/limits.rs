//! Work beyond a limit is refused before it begins.

use super::*;

#[test]
fn a_search_has_a_limit_on_its_trials() {
    let folder = Folder::with(&[]);
    assert!(folder.refusal("worst cbs-top --trials 10000001 -o @a.ron").contains("10000000"));
    folder.run("worst cbs-top --trials 10000000 -o @a.ron");
}

#[test]
fn a_sweep_and_an_animation_have_a_limit_on_their_work() {
    let plant = include_str!("../../../tests/networks/plant.ron");
    let folder = Folder::with(&[("plant.ron", plant)]);
    let map = "--vary clock_error --from 0us --to 1us --against audio.burst --against-from 1kB --against-to 9kB";
    // 316² samples are the most below 100,000.
    assert!(folder.refusal(&format!("sweep cbs-top {map} --steps 1000 -o @a.csv")).ends_with("is 315"));
    let flow = &Scenario::from_ron(plant).unwrap().flows.raw[0].name;
    let map = map.replace("audio.burst", &format!("{flow}.max_packet"));
    assert!(folder.refusal(&format!("sweep @plant.ron {map} --steps 300 -o @a.csv")).contains("too much work"));
    let bursts = "export cbs-top --plot timeline --traffic worst --animate audio.burst --from 3kB --to 9GB -o @a.pdf";
    assert!(folder.refusal(bursts).contains("the limit is 20 million"));
}
