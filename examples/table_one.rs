//! Table I of the paper: four bounds on the delay of a token bucket at one link, and the delay that traffic reaches.
//!
//!     cargo run --no-default-features --example table_one

use lastbit::{Contract, Data, Error, Flow, Port, Queue, Rate, Scenario};

/// Each row's method, and its formula in the paper.
const ROWS: [(&str, &str); 4] =
    [("min-plus", "(σ + lᴹ)/c"), ("max-plus", "(σ + lᴹ − lᵐ)/c"), ("mapped", "(σ + lᴹ − lᵐ)/c"), ("gx", "σ/c")];

fn main() -> Result<(), Error> {
    let link_rate = Rate::megabits_per_second(100);
    let burst = Data::bytes(4500);
    let largest = Data::bytes(1500);
    let smallest = Data::bytes(500);
    println!("c = {link_rate}, σ = {burst}, lᴹ = {largest}, lᵐ = {smallest}\n");

    let port = Port::new("egress", link_rate).queue(Queue::new("FIFO"));
    let contract = Contract::token_bucket(burst, Rate::megabits_per_second(40));
    let flow = Flow::new("data", "FIFO", largest, contract).min_packet(smallest);
    let scenario = Scenario::builder().port(port).flow(flow).build()?;

    let bounds = scenario.bounds();
    for (method, formula) in ROWS {
        match bounds.method("egress", "FIFO", method)? {
            Some(delay) => println!("{method:10}{formula:18}{delay}"),
            None => println!("{method:10}does not apply"),
        }
    }

    let worst = scenario.worst_case_at_queue("egress", "FIFO")?;
    println!("\nThe worst traffic found takes {}.", worst.delay);
    Ok(())
}
