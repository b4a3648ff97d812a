//! A parameter study: how a shaped queue's bound, and the worst delay found, fall as its idleSlope grows.
//!
//!     cargo run --no-default-features --example study

use lastbit::{Error, ErrorKind, Rate, Scenario, Value};

fn main() -> Result<(), Error> {
    let mut scenario = Scenario::preset("cbs-top")?;
    println!("{}\n", scenario.title());
    println!("{:12}{:12}Worst found", "idleSlope", "Bound");

    for megabits in (10..=80).step_by(10) {
        let idle_slope = Rate::megabits_per_second(megabits);
        scenario.set_value("A.idle_slope", Value::Rate(idle_slope.clone()))?;

        match scenario.bounds().queue("egress", "A") {
            Ok(guarantee) => {
                let worst = scenario.worst_case_at_queue("egress", "A")?;
                println!("{idle_slope:12}{:12}{}", guarantee.delay.rounded_up(), worst.delay.rounded_down());
            }
            Err(error) if matches!(error.kind(), ErrorKind::NoBound(_)) => println!("{idle_slope:12}none: {error}"),
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
