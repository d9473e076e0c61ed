//! Settings that a program cannot tell apart, so that one run answers for them all.
//!
//! The rules for definitions differ only over a name that is mentioned before its definition is
//! complete. Most programs have no such mention, or only that of a procedure in its own body.

use evaldiff_syntax::{Binding, Expr, Form, Kind, Program, Symbol, descend};

use crate::choices::{
    Arguments, BuiltIns, Choice, Choices, EarlyUse, InnerDefine, Scoping, TopDefine,
};

/// Where names are mentioned too soon, in each kind of recursive group.
#[derive(Debug, Default)]
pub(super) struct Indifference {
    top: Mentions,
    inner: Mentions,
    letrec: Mentions,
    pub contested: Contested,
}

/// The mentions that may find another top-level definition under another setting.
#[derive(Debug, Default)]
pub(super) struct Contested {
    /// The bits of their names.
    pub names: u64,
    /// Each with the number of the form that holds it.
    mentions: Vec<(*const Expr, usize)>,
}

impl Contested {
    pub fn is_empty(&self) -> bool {
        self.mentions.is_empty()
    }

    /// The mention's name and the number of its form, if it is one of these.
    #[inline]
    pub fn find(&self, mention: &Expr) -> Option<(Symbol, usize)> {
        let &(_, form) = self.mentions.iter().find(|(known, _)| std::ptr::eq(*known, mention))?;
        Some((mention.mention()?, form))
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Mentions {
    /// In the name's own lambda, or in any lambda of its `letrec`.
    in_lambda: bool,
    /// Likewise in a right side that is no lambda.
    in_value: bool,
    /// In a form that comes before a definition of the name.
    ahead: bool,
}

impl Indifference {
    pub fn of(program: &Program) -> Indifference {
        let (names, found) = (Vec::with_capacity(32), Indifference::default());
        let mut walk = Walk { names, recursive: 0, form: 0, found };
        walk.forms(&program.forms, Group::Top);
        walk.found
    }

    /// The one setting that stands for `choices`, and for all others that give the same outcome in the same steps.
    ///
    /// The exception is a run that compares closures, since only a recursive name's closure is ever rebuilt.
    pub fn representative(&self, mut choices: Choices) -> Choices {
        let Indifference { top, inner, .. } = self;
        if !is_covered(choices) {
            return choices;
        }
        let unrolls = choices.early_use() == EarlyUse::Unroll;
        if choices.top_define() == TopDefine::Rec && !top.in_value {
            choices = choices.with(Choice::TopDefine, TopDefine::LambdaRec as usize);
        }
        if !(top.ahead || top.in_value || unrolls && top.in_lambda) {
            choices = choices.with(Choice::TopDefine, TopDefine::Global as usize);
        }
        if choices.inner_define() == InnerDefine::Rec && !inner.in_value {
            choices = choices.with(Choice::InnerDefine, InnerDefine::LambdaRec as usize);
        }
        if !(inner.ahead || inner.in_value) {
            choices = choices.with(Choice::InnerDefine, InnerDefine::Hoisted as usize);
        }
        if !(self.may_read_unfilled(choices) || unrolls && self.has_recursive_lambda(choices)) {
            choices = choices.with(Choice::EarlyUse, EarlyUse::Error as usize);
        }
        choices
    }

    fn of_group(&mut self, group: Group) -> &mut Mentions {
        match group {
            Group::Top => &mut self.top,
            Group::Inner => &mut self.inner,
            Group::Letrec => &mut self.letrec,
        }
    }

    fn may_read_unfilled(&self, choices: Choices) -> bool {
        let in_body = match choices.inner_define() {
            InnerDefine::Hoisted => self.inner.in_value || self.inner.ahead,
            InnerDefine::Rec => self.inner.in_value,
            _ => false,
        };
        in_body || self.letrec.in_value || choices.top_define() == TopDefine::Rec
    }

    fn has_recursive_lambda(&self, choices: Choices) -> bool {
        let at_top = self.top.in_lambda && choices.top_define() != TopDefine::Global;
        at_top || self.inner.in_lambda || self.letrec.in_lambda
    }
}

/// The reasoning here needs lexical scope, code that runs where it is written, and lambdas that see their own names.
#[inline]
pub(super) fn is_covered(choices: Choices) -> bool {
    choices.scope() == Scoping::Lexical
        && choices.arguments() == Arguments::Value
        && choices.early_use() != EarlyUse::Lazy
        && choices.top_define() != TopDefine::Plain
        && !matches!(choices.inner_define(), InnerDefine::Plain | InnerDefine::Frame)
        && !choices.has_a_rule_of_ocaml()
        && !choices.has_a_rule_of_modules()
        && choices.built_ins() == BuiltIns::Replaced
        && !choices.has_a_belief()
}

#[derive(Clone, Copy)]
enum Group {
    Top,
    Inner,
    Letrec,
}

/// How a name stands at the place that the walk has come to.
#[derive(Clone, Copy)]
enum Standing {
    Ready,
    InLambda(Group),
    InValue(Group),
    Ahead(Group),
}

impl Standing {
    fn inside(binding: &Binding, group: Group) -> Standing {
        match binding.init.as_lambda() {
            Some(_) => Standing::InLambda(group),
            None => Standing::InValue(group),
        }
    }
}

struct Walk {
    /// Innermost last. Of two definitions of one name, the later is found first.
    names: Vec<(Symbol, Standing)>,
    /// The bits of every name that a definition or a `letrec` has bound so far. No other needs a search.
    recursive: u64,
    /// The number of the top-level form that the walk is in.
    form: usize,
    found: Indifference,
}

impl Walk {
    fn forms(&mut self, forms: &[Form], group: Group) {
        if let [Form::Expr(only)] = forms {
            return self.expr(only);
        }
        let outer = self.names.len();
        for binding in forms.iter().filter_map(Form::definition) {
            self.names.push((binding.name, Standing::Ahead(group)));
            self.recursive |= binding.name.bit();
        }
        let mut next = outer;
        for (number, form) in forms.iter().enumerate() {
            if let Group::Top = group {
                self.form = number;
            }
            match form {
                Form::Expr(expr) => self.expr(expr),
                Form::Define(binding) => {
                    self.names[next].1 = Standing::inside(binding, group);
                    self.expr(&binding.init);
                    self.names[next].1 = Standing::Ready;
                    next += 1;
                }
            }
        }
        self.names.truncate(outer);
    }

    #[inline(always)]
    fn expr(&mut self, expr: &Expr) {
        match expr.kind {
            Kind::Var(name) if name.bit() & self.recursive != 0 => self.mention(expr, name),
            Kind::Literal(_) | Kind::Var(_) => {}
            _ => descend(|| self.compound(expr)),
        }
    }

    fn compound(&mut self, expr: &Expr) {
        let outer = self.names.len();
        match &expr.kind {
            Kind::Literal(_) | Kind::Var(_) => {}
            Kind::If(parts) => parts.iter().for_each(|part| self.expr(part)),
            Kind::Begin(parts) | Kind::Call(parts) => parts.iter().for_each(|part| self.expr(part)),
            Kind::Set(binding) => {
                self.mention(expr, binding.name);
                self.expr(&binding.init);
            }
            Kind::Lambda(lambda) => {
                self.names.extend(lambda.params.iter().map(|&name| (name, Standing::Ready)));
                self.forms(&lambda.body, Group::Inner);
            }
            Kind::Let(block) => {
                block.bindings.iter().for_each(|binding| self.expr(&binding.init));
                self.names.extend(block.bindings.iter().map(|it| (it.name, Standing::Ready)));
                self.forms(&block.body, Group::Inner);
            }
            Kind::Letrec(_, block) => {
                self.names.extend(block.bindings.iter().map(|it| (it.name, Standing::Ready)));
                self.recursive |= block.bindings.iter().fold(0, |bits, it| bits | it.name.bit());
                for binding in &block.bindings {
                    self.set_from(outer, Standing::inside(binding, Group::Letrec));
                    self.expr(&binding.init);
                }
                self.set_from(outer, Standing::Ready);
                self.forms(&block.body, Group::Inner);
            }
        }
        self.names.truncate(outer);
    }

    fn set_from(&mut self, first: usize, standing: Standing) {
        for entry in &mut self.names[first..] {
            entry.1 = standing;
        }
    }

    /// Under some settings a definition that is not complete is passed over, so the search goes on past it.
    fn mention(&mut self, mention: &Expr, name: Symbol) {
        for &(_, standing) in self.names.iter().rev().filter(|(bound, _)| *bound == name) {
            match standing {
                Standing::Ready => return,
                Standing::InLambda(group) => return self.found.of_group(group).in_lambda = true,
                Standing::InValue(group) => self.found.of_group(group).in_value = true,
                Standing::Ahead(group) => self.found.of_group(group).ahead = true,
            }
            if let Standing::InValue(Group::Top) | Standing::Ahead(Group::Top) = standing {
                self.found.contested.names |= name.bit();
                self.found.contested.mentions.push((mention, self.form));
            }
        }
    }
}
