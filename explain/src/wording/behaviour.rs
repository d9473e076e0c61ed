//! What one model does at one place, as a sentence that lacks only its subject.

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{Arguments, ClosureIdentity, EarlyUse, LetrecAssign, Reentry};
use evaldiff_prose::{Prose, ordinal, prose, times};
use evaldiff_runtime::End;
use evaldiff_syntax::{Expr, Symbol};

use super::{Wording, written};
use crate::claims::{
    Action, Behaviour, BehaviourKind, Binder, BinderKind, ClosureRebuilding, FoundBinding,
    LookupRule, MentionContext, OperandEvaluations, ReadResult, SiteKind, ValueSummary, WhichVisit,
};

/// What the sentences around this one have said or will say.
#[derive(Clone, Copy)]
pub(super) struct NeighbouringClaims<'a> {
    pub mention: MentionContext,
    /// All the models that are spoken of, this one among them.
    pub sides: &'a [Behaviour],
    pub rebuildings: &'a [ClosureRebuilding],
}

/// One model's read or assignment of a name.
#[derive(Clone, Copy)]
struct Lookup<'a> {
    model: Model,
    name: Symbol,
    found: FoundBinding,
    rule: LookupRule,
    context: NeighbouringClaims<'a>,
}

impl NeighbouringClaims<'_> {
    /// Whether it goes without saying that the model finds `found`.
    fn is_understood(&self, found: FoundBinding, rule: LookupRule) -> bool {
        let is_about_scope = matches!(rule, LookupRule::Callers | LookupRule::Surroundings);
        let is_about_definitions = rule != LookupRule::Direct && !is_about_filling(rule);
        let is_absent = |side: &Behaviour| side.action().is_none();
        !(is_about_scope || is_about_definitions && self.sides.iter().any(is_absent))
            && self.sides.iter().filter_map(Behaviour::found).all(|any| any == found)
    }
}

impl Wording<'_> {
    /// The sentence without its full stop, and without saying when.
    pub(super) fn behaviour(self, behaviour: &Behaviour, context: NeighbouringClaims<'_>) -> Prose {
        let site = behaviour.site.kind;
        match &behaviour.kind {
            BehaviourKind::Does { when, action, rule } => {
                let doing = self.action(behaviour, action, *rule, context);
                let Some(name) = when.within.and_then(written) else { return doing };
                prose!(
                    "gets here in evaluating what `{name}` stands for, when that is read. It {doing}"
                )
            }
            BehaviourKind::Evaluates(evaluations, end) => {
                let is_later = context.sides.iter().any(|other| prints_later(*evaluations, other));
                let order = if is_later { ", and so only after other output" } else { "" };
                evaluates(behaviour.model, site, *evaluations, *end).then(order)
            }
            BehaviourKind::Skips(_) => prose!("leaves it unevaluated, and never needs it"),
            BehaviourKind::Never(stop) => {
                let never = match site {
                    SiteKind::Read(_) => "never reads it",
                    SiteKind::Assignment(_) | SiteKind::Mutator => "never makes this change",
                    SiteKind::Comparison => "never compares two such $procedures there",
                    SiteKind::Letrec(_) | SiteKind::Operand(_) => "never comes to it",
                };
                stop.map(|stop| self.stop(stop).then(", and ")).unwrap_or_default().then(never)
            }
        }
    }

    /// `the 2nd time that it is reached while line 4 runs`, as far as that needs saying.
    pub(super) fn when(self, behaviour: &Behaviour) -> Option<Prose> {
        let BehaviourKind::Does { when, action, .. } = &behaviour.kind else { return None };
        let WhichVisit { number, is_one_of_several, during, .. } = *when;
        // If the run never gets past the first time, any later ones are inside that one.
        let nth = (is_one_of_several && !(number.nth == 1 && action.is_fatal()))
            .then(|| prose!("the {} time that it is reached", ordinal(number.nth)));
        let during = during.map(|form| prose!("while {} runs", self.place_of_form(form)));
        let parts: Vec<Prose> = nth.into_iter().chain(during).collect();
        (!parts.is_empty()).then(|| Prose::join(parts, " "))
    }

    fn action(
        self,
        behaviour: &Behaviour,
        action: &Action,
        rule: LookupRule,
        context: NeighbouringClaims<'_>,
    ) -> Prose {
        let (model, found) = (behaviour.model, action.found().unwrap_or(FoundBinding::Nothing));
        let lookup = |name| Lookup { model, name, found, rule, context };
        match (action, behaviour.site.kind) {
            (Action::Reads { shared, reading, .. }, SiteKind::Read(name)) => {
                let mut read = self.reading(lookup(name), reading);
                if let Some(other) = *shared {
                    read = prose!(
                        "{read}, since `{name}` is another name for {}",
                        self.variable(other)
                    );
                }
                self.with_rule(lookup(name), read)
            }
            (Action::Assigns { shared, value, .. }, SiteKind::Assignment(name)) => {
                self.with_rule(lookup(name), self.assignment(lookup(name), *shared, value.as_ref()))
            }
            (&Action::Compares { are_equal, .. }, _) => comparison(model, are_equal, context),
            (Action::Refuses, SiteKind::Letrec(_)) => {
                prose!("allows only $lambdas there, and stops")
            }
            (Action::Refuses, _) => prose!("has no way to change anything, and stops here"),
            (_, SiteKind::Letrec(_)) => prose!("allows any expression there"),
            _ => prose!("makes the change"),
        }
    }

    /// Puts the rule before what comes of it, unless the rule is not what tells the models apart.
    fn with_rule(self, lookup: Lookup<'_>, result: Prose) -> Prose {
        use LookupRule::{
            AssignedHere, BeforeOwnBinding, BodyFilledTogether, Callers, Copies, Direct,
            EarlierForms, EarlierInBody, FilledInOrder, FilledTogether, Global, GrownFrame,
            Isolation, KeptBuiltIn, OneEnvironment, OwnBinding, Surroundings, UngrownFrame,
            WholeBody, WholeModule,
        };
        let Lookup { name, found, rule, context, .. } = lookup;
        if context.sides.iter().take(2).any(|side| matches!(side.kind, BehaviourKind::Skips(_))) {
            return prose!("does read it, and {result}");
        }
        if !is_about_filling(rule) && !rule.is_believed() && context.is_understood(found, rule) {
            return result;
        }
        let words = match rule {
            Direct => return result,
            OneEnvironment => prose!(
                "has just one `{name}` for the whole program, which every binding of that name overwrites"
            ),
            AssignedHere => prose!(
                "lets `set!` change only a local variable, and makes a new one if there is none"
            ),
            Copies => prose!("uses the copy of `{name}` that the $procedure took when it was made"),
            Isolation => prose!("lets a $procedure see nothing outside itself"),
            Callers => prose!("looks among the variables of the code that called the $procedure"),
            Surroundings => prose!("looks around the place where the $procedure is written"),
            Global => prose!("looks among all the top-level definitions that have run by then"),
            EarlierForms(form) => {
                prose!("sees only the definitions that come before {}", self.place_of_form(form))
            }
            WholeModule => prose!("makes every definition visible in the whole file"),
            KeptBuiltIn => prose!("lets earlier code keep a built-in whose name is defined later"),
            BodyFilledTogether => {
                prose!(
                    "gives a body's names their values only after all their right-hand sides have run"
                )
            }
            WholeBody => prose!("makes every definition in a body visible in that whole body"),
            GrownFrame => prose!("has added the body's `{name}` to the frame by then"),
            UngrownFrame => prose!("has not yet added the body's `{name}` to the frame"),
            EarlierInBody => prose!("does not see the body's later definitions"),
            OwnBinding => prose!("lets a definition see the name that it defines"),
            BeforeOwnBinding => prose!("does not let a definition see the name that it defines"),
            LookupRule::FilledAgain(LetrecAssign::Together) => {
                prose!(
                    "fills all the names after the last right-hand side, and so fills them all again when a continuation comes back"
                )
            }
            LookupRule::FilledAgain(LetrecAssign::InOrder) => {
                prose!(
                    "fills each name after its own right-hand side, and so leaves the earlier names alone when a continuation comes back"
                )
            }
            LookupRule::SecondReturn(Reentry::Rebinds) => {
                prose!(
                    "makes a new `{name}` each time that a continuation comes back, which only the code after that sees"
                )
            }
            LookupRule::SecondReturn(_) => {
                prose!("assigns to the same `{name}` each time that its right-hand side returns")
            }
            FilledTogether => {
                prose!("gives the names their values only after all the right-hand sides have run")
            }
            FilledInOrder => {
                prose!("gives each name its value as soon as its right-hand side has run")
            }
        };
        match (rule, found) {
            (EarlierForms(_), FoundBinding::Nothing) => {
                prose!("{words}, and `{name}` is not among them")
            }
            _ => prose!("{words}, and {result}"),
        }
    }

    /// `finds the definition on line 3`, unless that goes without saying.
    fn finding(self, Lookup { name, found, rule, context, .. }: Lookup<'_>) -> Option<Prose> {
        match context.mention {
            _ if found != FoundBinding::Nothing && context.is_understood(found, rule) => None,
            MentionContext::LeadsBack { definition, .. } if found.binder() == Some(definition) => {
                Some(prose!("finds it"))
            }
            _ => Some(prose!("finds {}", self.found(name, found))),
        }
    }

    /// An error need not stop a program that has a handler.
    fn erring(self) -> &'static str {
        const MAY_GO_ON: [&str; 7] = [
            "guard",
            "with-handlers",
            "with-exception-handler",
            "dynamic-wind",
            "check-error",
            "check-exn",
            "test-for-error",
        ];
        let mut names = self.document.program.nodes().filter_map(Expr::as_var);
        if names.any(|name| MAY_GO_ON.contains(&name.as_str())) {
            "raises an error"
        } else {
            "stops with an error"
        }
    }

    fn reading(self, lookup: Lookup<'_>, reading: &ReadResult) -> Prose {
        use ReadResult::{
            Computes, Gives, Loops, Placeholder, Shares, Unbound, Uninitialized, Unpatched,
        };
        let Lookup { model, name, found, .. } = lookup;
        // A parameter or a `let` could hold any procedure. What a definition holds is in plain sight.
        let is_news = |value: &ValueSummary| match value {
            ValueSummary::Data(_) => found != FoundBinding::BuiltIn,
            _ => found.binder().is_some_and(|it| !it.may_be_recursive()),
        };
        match (reading, self.finding(lookup)) {
            (Gives(value), Some(finds)) if is_news(value) => {
                prose!("{finds}, which holds {}", self.value(value))
            }
            (Gives(_) | Unbound, Some(finds)) => finds,
            (Gives(value), None) => prose!("reads {}", self.value(value)),
            (Unbound, None) => prose!("finds no `{name}`"),
            (Placeholder, Some(finds)) => {
                prose!("{finds}, which still holds the placeholder `$undefined`")
            }
            (Placeholder, None) => {
                prose!("reads the placeholder `$undefined`, since `{name}` has no value yet")
            }
            (Unpatched, Some(finds)) => {
                prose!("{finds}, which holds the block that is allocated for it, still empty")
            }
            (Unpatched, None) => {
                prose!("reads the block that it has allocated for `{name}`, which is patched later")
            }
            (Uninitialized, Some(finds)) => {
                prose!("{finds}, which has not given it a value yet, so it {}", self.erring())
            }
            (Uninitialized, None) => prose!("{}, since `{name}` has no value yet", self.erring()),
            (Loops, Some(finds)) => prose!("{finds}, which it is already computing, so it stops"),
            (Loops, None) => prose!("stops, since it is already computing `{name}`"),
            (Shares, Some(finds)) => prose!("{finds}, whose location it passes"),
            (Shares, None) => prose!("passes its location, without reading it"),
            (Computes { result, prints }, finding) => {
                let is_recursive = found.binder().is_some_and(Binder::may_be_recursive);
                let evaluates = match (is_recursive, model.choices().early_use()) {
                    (true, EarlyUse::Unroll) => {
                        prose!("evaluates the right-hand side of `{name}` right there")
                    }
                    (true, _) => prose!("evaluates the right-hand side of `{name}` only now"),
                    (false, _) => prose!("evaluates the expression that `{name}` stands for"),
                };
                let ends = match (result, prints) {
                    (Some(value), true) => prose!("which prints, and gives {}", self.value(value)),
                    (Some(value), false) => prose!("which gives {}", self.value(value)),
                    (None, true) => prose!("which prints, and never gives a value"),
                    (None, false) => prose!("and never gets a value from it"),
                };
                let start = finding.map(|finds| prose!("{finds}; it ")).unwrap_or_default();
                prose!("{start}{evaluates}, {ends}")
            }
        }
    }

    fn assignment(
        self,
        lookup: Lookup<'_>,
        shared: Option<Binder>,
        value: Option<&ValueSummary>,
    ) -> Prose {
        let Lookup { name, found, context, .. } = lookup;
        let Some(value) = value else {
            return match found {
                FoundBinding::Nothing => prose!("finds no variable `{name}` to change, and stops"),
                _ => prose!("stops, since `{name}` may not be assigned before it has a value"),
            };
        };
        if found.binder().is_some_and(|it| it.kind == BinderKind::Assignment) {
            return prose!("gives {} to {}", self.value(value), self.found(name, found));
        }
        let change = match context.is_understood(found, LookupRule::Direct) {
            true => prose!("changes `{name}` to {}", self.value(value)),
            false => {
                prose!("changes the value of {} to {}", self.found(name, found), self.value(value))
            }
        };
        let shares = |side: &Behaviour| side.action().and_then(Action::shared).is_some();
        match shared {
            Some(other) => {
                prose!(
                    "{change}, and so changes {} too, since the two are one variable",
                    self.variable(other)
                )
            }
            None if context.sides.iter().any(shares) => {
                prose!("{change}, and leaves every other variable as it was")
            }
            None => change,
        }
    }
}

fn is_about_filling(rule: LookupRule) -> bool {
    use LookupRule::{BodyFilledTogether, FilledInOrder, FilledTogether};
    matches!(
        rule,
        FilledTogether
            | FilledInOrder
            | BodyFilledTogether
            | LookupRule::FilledAgain(_)
            | LookupRule::SecondReturn(_)
    )
}

fn comparison(model: Model, are_equal: bool, context: NeighbouringClaims<'_>) -> Prose {
    let rebuilt = context.rebuildings.iter().find(|rebuilding| rebuilding.model == model);
    let rebuilds = rebuilt.map(|it| it.binder.name).map(|name| {
        prose!("binds `{name}` recursively, and builds a new closure at each lookup of it")
    });
    match (rebuilds, are_equal) {
        _ if model.choices().closure_identity() == ClosureIdentity::None => {
            prose!("has $procedures only as text and not as objects, so the two count as different")
        }
        (Some(rebuilds), true) => {
            prose!("{rebuilds}, but both sides are the same one here, so the two count as equal")
        }
        (Some(rebuilds), false) => prose!("{rebuilds}, so the two count as different"),
        (None, true) => {
            prose!("has one and the same closure on both sides, so the two count as equal")
        }
        (None, false) => prose!("has made two separate closures, so the two count as different"),
    }
}

/// Whether it differs from the other model in when it prints, and not in how often.
fn prints_later(own: OperandEvaluations, other: &Behaviour) -> bool {
    let BehaviourKind::Evaluates(other, _) = other.kind else { return false };
    let printed_before =
        |evaluations: OperandEvaluations| evaluations.first.map(|(_, output)| output);
    own.prints
        && own.delays > 0
        && own.count == other.count
        && printed_before(own) > printed_before(other)
}

fn evaluates(model: Model, site: SiteKind, evaluations: OperandEvaluations, end: End) -> Prose {
    let OperandEvaluations { count, delays, receiver, is_fatal, .. } = evaluations;
    let binder = if let SiteKind::Operand(binder) = site { binder } else { None };
    let is_by_name = model.choices().arguments() == Arguments::Name
        && !binder.is_some_and(Binder::may_be_recursive);
    let name = receiver.and_then(written).map_or(prose!("its value"), Prose::code);
    let evaluates = match (delays, count, binder) {
        (0, _, None) => prose!("evaluates it before the call"),
        (0, ..) => prose!("evaluates it right away"),
        (_, 0, _) => return prose!("leaves it unevaluated, and never needs it"),
        _ if is_by_name => prose!("evaluates it each time that {name} is read"),
        _ => prose!("evaluates it only when {name} is first read"),
    };
    let (times, how) = (times(count), end.description());
    match (is_fatal, end) {
        (true, End::Limit) => prose!("{evaluates}, and is still inside it at the limit"),
        (true, _) if count > 1 => {
            prose!("{evaluates}, {times} in all, and one of these stops the run ({how})")
        }
        (true, _) => prose!("{evaluates}, and stops inside it ({how})"),
        (false, _) if count == 1 => prose!("{evaluates}, just once"),
        (false, _) => prose!("{evaluates}, {times} in all"),
    }
}
