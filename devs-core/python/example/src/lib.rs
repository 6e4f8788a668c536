//! The shop as a Python module.

mod model;

use devs_python::Module;
use model::Shop;

devs_python::module!(
    shop,
    Module::with_options(Shop::new)
        .until(480.0)
        .measure("wait", |shop, _now| shop.desk.statistics().all().wait.mean())
        .measure("cost", Shop::cost)
        .table("unfinished", |shop, now| shop.desk.unfinished(now).collect())
);
