//! A curve calculation: a flow through two servers, bounded hop by hop and then with its burst paid only once.
//!
//!     cargo run --no-default-features --example curves

use lastbit::{Curve, Data, Error, Rate, Time};

fn main() -> Result<(), Error> {
    let arrival = Curve::token_bucket(&Data::bytes(3000), &Rate::megabits_per_second(20))?;

    // The first server has what a link leaves after 1000 B of higher traffic in every 500 µs.
    let link = Curve::rate_latency(&Rate::megabits_per_second(100), &Time::microseconds(0))?;
    let higher = Curve::staircase(&Data::bytes(1000), &Time::microseconds(500))?;
    let first = link.leftover(&higher)?;
    let second = Curve::rate_latency(&Rate::megabits_per_second(50), &Time::microseconds(200))?;

    let between = arrival.deconvolution(&first)?;
    let both = first.convolution(&second)?;
    for (name, traffic, service) in
        [("First", &arrival, &first), ("Second", &between, &second), ("Both", &arrival, &both)]
    {
        match traffic.horizontal_distance(service)? {
            Some(delay) => println!("{name:8}{}", delay.rounded_up()),
            None => println!("{name:8}no bound"),
        }
    }
    Ok(())
}
