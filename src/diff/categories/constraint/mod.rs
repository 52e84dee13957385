//! Rule sets, groups, and what each net ends up with.

mod groups;
mod sets;

use std::collections::BTreeSet;

use self::sets::Sets;
use crate::board::{Constraints, Effective, Giver, Inheritance, Name};
use crate::diff::both::{Age, Both};
use crate::diff::context::Context;
use crate::diff::{Category, Change, values, words};

pub(super) fn compare(context: &Context, out: &mut Vec<Change>, notes: &mut Vec<String>) {
    let sets = Sets::new(context);
    sets.compare(out, notes);
    let design = || Change::to(Category::Constraint, "design");
    compare_given(context, &sets, context.boards.map(|board| &board.constraints), design, out);
    groups::compare(context, &sets, out);
    compare_effective(context, &sets, out);
}

/// The rules given directly to a group or to the design.
fn compare_given(
    context: &Context,
    sets: &Sets,
    given: Both<&Constraints>,
    about: impl Fn() -> Change,
    out: &mut Vec<Change>,
) {
    for kind in given.old.sets.keys().chain(given.new.sets.keys()).collect::<BTreeSet<_>>() {
        let names = given.map(|given| given.sets.get(kind));
        if !sets.same(kind, names) {
            out.push(about().aspect(format!("{kind} set")).words(names));
        }
    }
    context.compare_properties(given.map(|given| &given.overrides), about, out);
}

fn compare_effective(context: &Context, sets: &Sets, out: &mut Vec<Change>) {
    let inheritance = context.boards.map(Inheritance::new);
    for nets in context.nets.all.iter().filter_map(|nets| nets.on_both()) {
        let has_defaults = |age: Age| {
            nets[age].constraints == Constraints::default() && inheritance[age].groups(&nets[age].name).is_empty()
        };
        if Age::BOTH.into_iter().all(has_defaults) {
            continue;
        }
        let effective = Both::from_fn(|age| inheritance[age].effective(nets[age]));
        let about = || {
            Change::to(Category::Constraint, &nets.new.name).subject_type("net").at_nets(nets.map(|net| [&net.name]))
        };
        compare_net(context, sets, effective.as_ref(), about, out);
    }
}

fn compare_net(
    context: &Context,
    sets: &Sets,
    effective: Both<&Effective>,
    about: impl Fn() -> Change,
    out: &mut Vec<Change>,
) {
    for kind in effective.old.sets.keys().chain(effective.new.sets.keys()).collect::<BTreeSet<_>>() {
        let settings = effective.map(|effective| effective.sets.get(kind));
        let names: Both<Option<&Name>> = settings.map_some(|set| set.value);
        if let Some(source) = source(settings.map_some(|set| set.from)).filter(|_| !sets.same(kind, names)) {
            let is_inherited = !source.is_empty();
            let detail = words::phrase([source, sets.consequences(kind, names)]);
            out.push(about().aspect(format!("{kind} set")).words(names).minor_if(is_inherited).detail(detail));
        }
    }
    for rule in effective.old.overrides.keys().chain(effective.new.overrides.keys()).collect::<BTreeSet<_>>() {
        let settings = effective.map(|effective| effective.overrides.get(rule));
        let values = settings.map_some(|rule| rule.value);
        if let Some(source) =
            source(settings.map_some(|rule| rule.from)).filter(|_| !values::same(values, context.precision.grid))
        {
            out.push(about().aspect(rule).values(values, context.unit).minor_if(!source.is_empty()).detail(source));
        }
    }
}

/// Names the kind of group that a setting comes through. `None` for the design's defaults, which are reported once for all.
fn source(givers: Both<Option<Giver>>) -> Option<String> {
    let mut givers = [givers.new, givers.old].into_iter().flatten();
    givers.find_map(|giver| match giver {
        Giver::Net => Some(String::new()),
        Giver::Group(group) => Some(format!("through its {}", group.kind.label())),
        Giver::Design => None,
    })
}
