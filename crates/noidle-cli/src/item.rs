//! Either kind of instance, as far as the command needs to know it.

use noidle::Time;
use noidle_io::{Datum, Instance, Request, ShopInstance};

pub trait Item: Sync {
    fn label(&self) -> &str;
    fn warnings(&self) -> &[String];
    /// A value of the objective, in the user's unit.
    fn objective(&self, request: &Request, value: Time) -> Datum<'static>;
}

impl Item for Instance {
    fn label(&self) -> &str {
        self.label()
    }

    fn warnings(&self) -> &[String] {
        self.warnings()
    }

    fn objective(&self, request: &Request, value: Time) -> Datum<'static> {
        request.objective(self, value)
    }
}

impl Item for ShopInstance {
    fn label(&self) -> &str {
        self.label()
    }

    fn warnings(&self) -> &[String] {
        self.warnings()
    }

    fn objective(&self, _: &Request, value: Time) -> Datum<'static> {
        self.number(value)
    }
}
