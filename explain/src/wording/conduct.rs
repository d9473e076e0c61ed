//! What one model does at one place, as a sentence that lacks only its subject.

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{Arguments, ClosureIdentity, EarlyUse};
use evaldiff_prose::{Prose, ordinal, prose, times};
use evaldiff_runtime::End;
use evaldiff_syntax::Symbol;

use super::Wording;
use super::places::written;
use crate::claims::{
    Action, Behaviour, BehaviourKind, Binder, BinderKind, ClosureRebuilding, Evaluations,
    FoundBinding, LookupRule, MentionContext, ReadResult, SiteKind, ValueSummary, WhichVisit,
};

/// What the sentences around this one have said or will say.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub situation: MentionContext,
    /// All the models that are spoken of, this one among them.
    pub sides: &'a [Behaviour],
    pub rebuildings: &'a [ClosureRebuilding],
}

impl Context<'_> {
    fn deeds(&self) -> impl Iterator<Item = &Action> {
        self.sides.iter().filter_map(Behaviour::deed)
    }

    /// Whether it goes without saying that the model finds `found`.
    fn is_understood(&self, found: FoundBinding, route: LookupRule) -> bool {
        let is_about_scope = matches!(route, LookupRule::Callers | LookupRule::Surroundings);
        let is_about_definitions = !matches!(
            route,
            LookupRule::Direct
                | LookupRule::FilledTogether
                | LookupRule::FilledInOrder
                | LookupRule::BodyFilledTogether
        );
        let is_absent = |side: &Behaviour| side.deed().is_none();
        !(is_about_scope || is_about_definitions && self.sides.iter().any(is_absent))
            && self.deeds().filter_map(Action::found).all(|any| any == found)
    }
}

impl Wording<'_> {
    /// The sentence without its full stop, and without saying when.
    pub(super) fn conduct(self, conduct: &Behaviour, context: Context<'_>) -> Prose {
        let subject = conduct.site.subject;
        match &conduct.course {
            BehaviourKind::Does { occasion, deed, route } => {
                let start = occasion.within.and_then(written).map(|name| {
                    prose!(
                        "gets here in evaluating what `{name}` stands for, when that is read. It "
                    )
                });
                start.unwrap_or_default().then(self.deed(conduct, deed, *route, context))
            }
            BehaviourKind::Evaluates(evaluations, end) => {
                let is_later = context.sides.iter().any(|other| prints_later(*evaluations, other));
                let order = if is_later { ", and so only after other output" } else { "" };
                evaluates(conduct.model, subject, *evaluations, *end).then(order)
            }
            BehaviourKind::Skips(_) => Prose::new("leaves it unevaluated, and never needs it"),
            BehaviourKind::Never(stop) => {
                let never = match subject {
                    SiteKind::Read(_) => "never reads it",
                    SiteKind::Assignment(_) | SiteKind::Mutator => "never makes this change",
                    SiteKind::Comparison => "never compares two such $procedures there",
                    SiteKind::Letrec(_) | SiteKind::Supply(_) => "never comes to it",
                };
                stop.map_or_else(
                    || Prose::new(never),
                    |stop| self.stop(stop).then(", and ").then(never),
                )
            }
        }
    }

    /// `the 2nd time that it is reached while line 4 runs`, as far as that needs saying.
    pub(super) fn when(self, conduct: &Behaviour) -> Option<Prose> {
        let BehaviourKind::Does { occasion, .. } = conduct.course else { return None };
        let WhichVisit { arrival, is_one_of_several, during, .. } = occasion;
        let nth = is_one_of_several
            .then(|| prose!("the {} time that it is reached", ordinal(arrival.nth)));
        let during =
            during.map(|form| prose!("while the $form on {} runs", self.place_of_form(form)));
        let parts: Vec<Prose> = nth.into_iter().chain(during).collect();
        (!parts.is_empty()).then(|| Prose::join(parts, " "))
    }

    fn deed(
        self,
        conduct: &Behaviour,
        deed: &Action,
        route: LookupRule,
        context: Context<'_>,
    ) -> Prose {
        let model = conduct.model;
        match (deed, conduct.site.subject) {
            (Action::Reads { found, shared, reading }, SiteKind::Read(name)) => {
                let finding = self.finding(name, *found, route, context);
                let read = self.reading(model, name, *found, reading, finding);
                let through = shared.map_or_else(Prose::default, |other| {
                    prose!(", since it shares the location of {}", self.variable(other))
                });
                self.routed(model, name, *found, route, context, read.then(through))
            }
            (Action::Assigns { found, shared, value }, SiteKind::Assignment(name)) => {
                let change = self.assignment(name, *found, *shared, value.as_ref(), context);
                self.routed(model, name, *found, route, context, change)
            }
            (&Action::Compares { are_equal, .. }, _) => comparison(model, are_equal, context),
            (Action::Refuses, SiteKind::Letrec(_)) => {
                prose!("binds only $lambdas recursively, and stops here")
            }
            (Action::Refuses, _) => Prose::new("has no mutation, and stops here"),
            (_, SiteKind::Letrec(_)) => Prose::new("allows any expression there"),
            _ => Prose::new("makes the change"),
        }
    }

    /// Puts the rule before what comes of it, unless the rule is not what tells the models apart.
    fn routed(
        self,
        model: Model,
        name: Symbol,
        found: FoundBinding,
        route: LookupRule,
        context: Context<'_>,
        result: Prose,
    ) -> Prose {
        if context.sides.iter().take(2).any(|side| matches!(side.course, BehaviourKind::Skips(_))) {
            return prose!("does read it, and {result}");
        }
        let is_about_filling = matches!(
            route,
            LookupRule::FilledTogether | LookupRule::FilledInOrder | LookupRule::BodyFilledTogether
        );
        if !is_about_filling && !route.is_believed() && context.is_understood(found, route) {
            return result;
        }
        let rule = match route {
            LookupRule::Direct => return result,
            LookupRule::OneEnvironment => prose!(
                "has one `{name}` for the whole program, which each binding of that name overwrites"
            ),
            LookupRule::AssignedHere => Prose::new(
                "lets `set!` reach only the frame that it stands in, adding the name there if need be",
            ),
            LookupRule::Copies => {
                Prose::new("goes by the copies that the $procedure took when it was made")
            }
            LookupRule::Isolation => Prose::new("lets a $procedure see nothing outside itself"),
            LookupRule::Callers => Prose::new("searches outward from its caller's frame"),
            LookupRule::Surroundings => Prose::new("goes by where the $procedure is written"),
            LookupRule::Global if model.substitutes() => {
                Prose::new("searches the top-level definitions that have run by then")
            }
            LookupRule::Global => Prose::new("searches the global frame as it is by then"),
            LookupRule::EarlierForms(form) => {
                prose!("searches only the frames that existed at {}", self.place_of_form(form))
            }
            LookupRule::WholeModule => {
                Prose::new("has all of the file's definitions in scope from its start")
            }
            LookupRule::KeptBuiltIn => {
                Prose::new("lets earlier code keep a built-in whose name is defined later")
            }
            LookupRule::BodyFilledTogether => {
                Prose::new("fills a body's names only after all their right sides have run")
            }
            LookupRule::WholeBody => {
                Prose::new("has all of the body's definitions in scope from its start")
            }
            LookupRule::GrownFrame => {
                prose!("has added the body's `{name}` to the frame by then")
            }
            LookupRule::UngrownFrame => {
                prose!("has not yet added the body's `{name}` to the frame")
            }
            LookupRule::EarlierInBody => Prose::new("does not see the body's later definitions"),
            LookupRule::OwnBinding => Prose::new("lets a definition see itself"),
            LookupRule::BeforeOwnBinding => {
                Prose::new("hides a definition from its own right side")
            }
            LookupRule::FilledTogether => {
                Prose::new("fills the names only after all right sides have run")
            }
            LookupRule::FilledInOrder => {
                Prose::new("fills each name as soon as its right side has run")
            }
        };
        match (route, found) {
            (LookupRule::EarlierForms(_), FoundBinding::Nothing) => {
                prose!("{rule}, and `{name}` is not in them")
            }
            _ => prose!("{rule}, and {result}"),
        }
    }

    /// `finds the definition on line 3`, unless that goes without saying.
    fn finding(
        self,
        name: Symbol,
        found: FoundBinding,
        route: LookupRule,
        context: Context<'_>,
    ) -> Option<Prose> {
        let target = match (context.situation, found) {
            _ if found != FoundBinding::Nothing && context.is_understood(found, route) => {
                return None;
            }
            (MentionContext::LeadsBack { definition, .. }, FoundBinding::Binder(it))
                if it == definition =>
            {
                Prose::new("it")
            }
            _ => self.found(name, found),
        };
        Some(prose!("finds {target}"))
    }

    fn reading(
        self,
        model: Model,
        name: Symbol,
        found: FoundBinding,
        reading: &ReadResult,
        finding: Option<Prose>,
    ) -> Prose {
        match (reading, finding) {
            (ReadResult::Gives(value @ ValueSummary::Data(_)), Some(finds))
                if found != FoundBinding::BuiltIn =>
            {
                prose!("{finds}, which holds {}", self.value(value))
            }
            // A parameter or a `let` could hold any procedure. What a definition holds is in plain sight.
            (ReadResult::Gives(value), Some(finds))
                if found.binder().is_some_and(|it| !it.may_be_recursive()) =>
            {
                prose!("{finds}, which holds {}", self.value(value))
            }
            (ReadResult::Gives(_) | ReadResult::Unbound, Some(finds)) => finds,
            (ReadResult::Gives(value), None) => prose!("reads {}", self.value(value)),
            (ReadResult::Unbound, None) => prose!("finds no `{name}`"),
            (ReadResult::Placeholder, Some(finds)) => {
                prose!("{finds}, which still holds the placeholder `$undefined`")
            }
            (ReadResult::Placeholder, None) => {
                prose!("reads the placeholder `$undefined`, since `{name}` has no value yet")
            }
            (ReadResult::Unpatched, Some(finds)) => {
                prose!("{finds}, which holds the block that is allocated for it, still empty")
            }
            (ReadResult::Unpatched, None) => {
                prose!("reads the block that it has allocated for `{name}`, which is patched later")
            }
            (ReadResult::Uninitialized, Some(finds)) => {
                prose!("{finds}, which has no value yet, so it stops")
            }
            (ReadResult::Uninitialized, None) => {
                prose!("stops with an error, since `{name}` has no value yet")
            }
            (ReadResult::Loops, Some(finds)) => {
                prose!("{finds}, which it is already computing, so it stops")
            }
            (ReadResult::Loops, None) => prose!("stops, since it is already computing `{name}`"),
            (ReadResult::Shares, Some(finds)) => prose!("{finds}, whose location it passes"),
            (ReadResult::Shares, None) => Prose::new("passes its location, without reading it"),
            (ReadResult::Computes { result, prints }, finding) => {
                let is_recursive = found.binder().is_some_and(Binder::may_be_recursive);
                let evaluates = match (is_recursive, model.choices().early_use()) {
                    (true, early_use) if early_use != EarlyUse::Unroll => {
                        prose!("evaluates the right side of `{name}` only now")
                    }
                    (true, _) => prose!("evaluates the right side of `{name}` on the spot"),
                    (false, _) => prose!("evaluates the expression that `{name}` stands for"),
                };
                let gives = if *prints { ", which prints, and gives " } else { ", which gives " };
                let gets = match result {
                    Some(value) => Prose::new(gives).then(self.value(value)),
                    None if *prints => Prose::new(", which prints, and the run ends inside it"),
                    None => Prose::new(", and the run ends inside it"),
                };
                let start = finding.map_or_else(Prose::default, |finds| prose!("{finds}; it "));
                start.then(evaluates).then(gets)
            }
        }
    }

    fn assignment(
        self,
        name: Symbol,
        found: FoundBinding,
        shared: Option<Binder>,
        value: Option<&ValueSummary>,
        context: Context<'_>,
    ) -> Prose {
        let Some(value) = value else {
            return match found {
                FoundBinding::Nothing => {
                    prose!("finds no variable `{name}` to change, and stops")
                }
                _ => prose!("stops, since `{name}` may not be assigned before it has a value"),
            };
        };
        if found.binder().is_some_and(|it| it.kind == BinderKind::Assignment) {
            return prose!("gives {} to {}", self.value(value), self.found(name, found));
        }
        let is_same = context.is_understood(found, LookupRule::Direct);
        let target = if is_same {
            Prose::code(name)
        } else {
            prose!("the value of {}", self.found(name, found))
        };
        let change = prose!("changes {target} to {}", self.value(value));
        match shared {
            Some(other) => {
                prose!("{change}, and with it {}, whose location it shares", self.variable(other))
            }
            None if context.deeds().any(|deed| deed.shared().is_some()) => {
                prose!("{change}, and no other variable")
            }
            None => change,
        }
    }
}

fn comparison(model: Model, are_equal: bool, context: Context<'_>) -> Prose {
    let rebuilt = context.rebuildings.iter().find(|rebuilding| rebuilding.model == model);
    let rebuilds = rebuilt.map(|it| {
        prose!(
            "binds `{}` recursively, and builds a new closure at each lookup of it",
            it.binder.name
        )
    });
    match (rebuilds, are_equal) {
        _ if model.choices().closure_identity() == ClosureIdentity::None => {
            Prose::new("has $procedures only as text, with no identity, so they count as different")
        }
        (Some(rebuilds), true) => {
            prose!("{rebuilds}, but both sides are the same one here, so they count as equal")
        }
        (Some(rebuilds), false) => prose!("{rebuilds}, so they count as different"),
        (None, true) => {
            Prose::new("has one and the same closure on both sides, so they count as equal")
        }
        (None, false) => Prose::new("has made two separate closures, so they count as different"),
    }
}

/// Whether it differs from the other model in when it prints, and not in how often.
fn prints_later(own: Evaluations, other: &Behaviour) -> bool {
    let BehaviourKind::Evaluates(other, _) = other.course else { return false };
    let printed_before = |evaluations: Evaluations| evaluations.first.map(|(_, output)| output);
    own.prints
        && own.delays > 0
        && own.count == other.count
        && printed_before(own) > printed_before(other)
}

fn evaluates(model: Model, subject: SiteKind, evaluations: Evaluations, end: End) -> Prose {
    let Evaluations { count, delays, receiver, is_fatal, .. } = evaluations;
    let binder = if let SiteKind::Supply(binder) = subject { binder } else { None };
    let is_by_name = model.choices().arguments() == Arguments::Name
        && !binder.is_some_and(Binder::may_be_recursive);
    let name = receiver
        .and_then(written)
        .map_or_else(|| Prose::new("its value"), |name| Prose::code(name));
    let evaluates = match (delays, count, binder) {
        (0, _, None) => Prose::new("evaluates it before the call"),
        (0, ..) => Prose::new("evaluates it right away"),
        (_, 0, _) => return Prose::new("leaves it unevaluated, and never needs it"),
        _ if is_by_name => prose!("evaluates it each time that {name} is read"),
        _ => prose!("evaluates it only when {name} is first read"),
    };
    match (is_fatal, end) {
        (true, End::Limit) => prose!("{evaluates}, and is still inside it at the limit"),
        (true, _) if count > 1 => prose!(
            "{evaluates}, {} in all, and one of these stops the run ({})",
            times(count),
            end.name()
        ),
        (true, _) => prose!("{evaluates}, and stops inside it ({})", end.name()),
        (false, _) if count == 1 => prose!("{evaluates}, just once"),
        (false, _) => prose!("{evaluates}, {} in all", times(count)),
    }
}
