//! Either kind of instance, as far as the command needs to know it.

use noidle::Time;
use noidle_io::{Datum, Instance, ShopInstance};

pub trait Item: Sync {
    fn label(&self) -> &str;
    fn warnings(&self) -> &[String];
    fn number(&self, time: Time) -> Datum<'static>;
}

macro_rules! forward_item {
    ($($kind:ty),*) => {$(
        impl Item for $kind {
            fn label(&self) -> &str {
                self.label()
            }

            fn warnings(&self) -> &[String] {
                self.warnings()
            }

            fn number(&self, time: Time) -> Datum<'static> {
                self.number(time)
            }
        }
    )*};
}
forward_item!(Instance, ShopInstance);
