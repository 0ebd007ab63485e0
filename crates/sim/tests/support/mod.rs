use echelon_model::{Scenario, validate};
use echelon_sim::{Draws, Luck, Network, Outcome, Simulator, Trace};
use serde_json::Value;

pub fn network(scenario: &Value) -> Network {
    Network::new(validate(&Scenario::from_json(&scenario.to_string()).unwrap()).unwrap())
}

pub fn run(scenario: &Value) -> (Outcome, Trace) {
    let network = network(scenario);
    let (policies, draws) = (network.valid().scenario().policies(), Draws::new(&network, Luck::new(7), 0));
    (Simulator::new(&network, &policies).run(&draws), Trace::record(&network, &policies, &draws))
}
