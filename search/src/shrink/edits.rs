//! The edits that the shrinker tries. Each gives a well-formed program, of any meaning.

use evaldiff_syntax::{
    Binding, Body, DatumKind, Expr, Form, Keyword, Kind, Lambda, LetBlock, LetrecKind, Origin,
    Program, Symbol, descend,
};
use itertools::Itertools;
use smallvec::SmallVec;

/// The number of places to edit: the program as a whole, then each of its nodes.
pub(super) fn sites(program: &Program) -> usize {
    1 + program.nodes().count()
}

pub(super) fn at(program: &Program, site: usize) -> Vec<Program> {
    let Some(node) = site.checked_sub(1).and_then(|position| program.nodes().nth(position)) else {
        return whole_program_edits(program);
    };
    let mut names: Vec<Symbol> = Vec::new();
    for name in program.binders().filter(|name| name.unreserved().is_none()) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let replace = |replacement: Expr| {
        let (mut edited, mut skip, mut pending) = (program.clone(), site - 1, Some(replacement));
        for form in edited.forms.iter_mut() {
            replace_nth(form.expr_mut(), &mut skip, &mut pending);
        }
        edited
    };
    // Two calls of one procedure often work only if they change together.
    let twins = program.nodes().filter(|other| *other == node).count() - 1;
    let replace_everywhere = |replacement: &Expr| {
        let mut edited = program.clone();
        for form in edited.forms.iter_mut() {
            replace_equal(form.expr_mut(), node, replacement);
        }
        edited
    };
    let options = replacements(node, &names);
    let together: Vec<Program> =
        options.iter().filter(|_| twins > 0).map(replace_everywhere).collect();
    options.into_iter().map(replace).chain(together).collect()
}

fn replace_nth(expr: &mut Expr, skip: &mut usize, replacement: &mut Option<Expr>) {
    if let Some(new) = replacement.take_if(|_| *skip == 0) {
        *expr = new;
    } else if replacement.is_some() {
        *skip -= 1;
        descend(|| expr.children_mut().for_each(|child| replace_nth(child, skip, replacement)));
    }
}

fn replace_equal(expr: &mut Expr, old: &Expr, new: &Expr) {
    if expr == old {
        *expr = new.clone();
    } else {
        descend(|| expr.children_mut().for_each(|child| replace_equal(child, old, new)));
    }
}

fn whole_program_edits(program: &Program) -> Vec<Program> {
    let mut variants = form_edits(&program.forms);
    for (position, form) in program.forms.iter().enumerate() {
        let (before, after) = (&program.forms[..position], &program.forms[position + 1..]);
        // A block's bindings and forms may do as well at top level.
        for node in form.expr().nodes() {
            let lifted: Vec<Form> = match &node.kind {
                Kind::Let(block) | Kind::Letrec(_, block) if !block.body.is_empty() => {
                    let definitions = block.bindings.iter().cloned().map(Form::Define);
                    definitions.chain(block.body.clone()).collect()
                }
                Kind::Begin(exprs) => exprs.iter().cloned().map(Form::Expr).collect(),
                Kind::Lambda(lambda) if !lambda.body.is_empty() => lambda.body.clone(),
                _ => continue,
            };
            variants.push([before, &lifted, after].concat());
        }
        if form.definition().is_some() {
            let ending_in = |node: &Expr| [before, &[Form::Expr(node.clone())]].concat();
            variants.extend(form.expr().nodes().map(ending_in));
        }
    }
    variants.retain(|forms| !forms.is_empty());
    let mut edited = variants.into_iter().map(|forms| program.with_forms(forms)).collect_vec();
    let names = Vec::from_iter(program.binders());
    let mut drop_parameter = |position: usize, only: Option<Symbol>| {
        let fewer = ParameterRemoval { position, only, bound: &names }.applied_to(program);
        edited.extend(Some(fewer).filter(|fewer| fewer != program));
    };
    (0..3).for_each(|position| drop_parameter(position, None));
    for &name in &names {
        (0..2).for_each(|position| drop_parameter(position, Some(name)));
    }
    edited
}

/// Drops one form, splices one in, inlines one definition, or writes one in shorthand.
fn form_edits(forms: &[Form]) -> Vec<Vec<Form>> {
    let mut variants: Vec<Vec<Form>> = each_without_one(forms).collect();
    for (position, form) in forms.iter().enumerate() {
        let Some(binding) = form.definition() else { continue };
        let mut inlined = variants[position].clone();
        for form in inlined.iter_mut() {
            inline(form.expr_mut(), binding);
        }
        let mut shorthand = forms.to_vec();
        shorthand[position].expr_mut().origin = Origin::Form(Keyword::Define);
        variants.push(inlined);
        variants.extend(binding.init.as_lambda().map(|_| shorthand));
    }
    for (position, form) in forms.iter().enumerate() {
        let Form::Expr(expr) = form else { continue };
        let inner: Vec<Form> = match &expr.kind {
            Kind::Begin(exprs) => exprs.iter().cloned().map(Form::Expr).collect(),
            Kind::Let(block) if block.bindings.is_empty() => block.body.clone(),
            _ => continue,
        };
        variants.push([&forms[..position], &inner, &forms[position + 1..]].concat());
    }
    variants
}

fn each_without_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|position| [&items[..position], &items[position + 1..]].concat())
}

/// Puts a binding's init in place of its name. Capture is no concern: the result is only a candidate.
fn inline(expr: &mut Expr, binding: &Binding) {
    if expr.as_var() == Some(binding.name) {
        *expr = binding.init.clone();
    } else if !matches!(&expr.kind, Kind::Lambda(lambda) if lambda.params.contains(&binding.name)) {
        descend(|| expr.children_mut().for_each(|child| inline(child, binding)));
    }
}

/// Drops a parameter together with its operands: from the procedure of one name, or from all.
struct ParameterRemoval<'a> {
    position: usize,
    only: Option<Symbol>,
    /// The names that the program binds. A call of any other is of a built-in, and stays as it is.
    bound: &'a [Symbol],
}

impl ParameterRemoval<'_> {
    fn applied_to(&self, program: &Program) -> Program {
        let mut edited = program.clone();
        for form in &mut edited.forms {
            let name = form.definition().map(|binding| binding.name);
            self.visit(form.expr_mut(), name);
        }
        edited
    }

    fn visit(&self, expr: &mut Expr, bound_to: Option<Symbol>) {
        let ParameterRemoval { position, only, bound } = *self;
        let is_affected = |name: Option<Symbol>| only.is_none() || name == only;
        let is_callee = |name: Option<Symbol>| {
            is_affected(name) && name.is_none_or(|name| bound.contains(&name))
        };
        let mut labels: SmallVec<[Option<Symbol>; 8]> = SmallVec::new();
        match &mut expr.kind {
            Kind::Lambda(lambda) if is_affected(bound_to) && position < lambda.required() => {
                lambda.params.remove(position);
            }
            Kind::Call(parts) if position + 1 < parts.len() && is_callee(parts[0].as_var()) => {
                parts.remove(position + 1);
            }
            Kind::Let(block) | Kind::Letrec(_, block) => {
                labels.extend(block.bindings.iter().map(|binding| Some(binding.name)));
            }
            _ => {}
        }
        labels.extend(expr.body().iter().map(|form| form.definition().map(|binding| binding.name)));
        for (number, child) in expr.children_mut().enumerate() {
            descend(|| self.visit(child, labels.get(number).copied().flatten()));
        }
    }
}

fn replacements(node: &Expr, names: &[Symbol]) -> Vec<Expr> {
    let mut found =
        vec![Expr::int(0), Expr::int(1), Expr::int(2), Expr::literal(DatumKind::Bool(false))];
    found.extend(names.iter().map(|&name| Expr::var(name)));
    found.extend(node.nodes().skip(1).cloned());
    if let Kind::Call(_) = node.kind {
        found.extend(names.iter().map(|&name| Expr::call(Expr::var(name), [])));
    }
    let bodies = || form_edits(node.body()).into_iter().filter(is_body);
    let mut same_form = |kinds: &mut dyn Iterator<Item = Kind>| {
        found.extend(kinds.map(|kind| Expr::from(kind).with_origin(node.origin)))
    };
    match &node.kind {
        Kind::Literal(_) | Kind::Var(_) => {}
        Kind::Set(binding) => {
            found.extend(names.iter().map(|&name| Expr::set(name, binding.init.clone())))
        }
        Kind::If(parts) => found.extend(each_without_one(&**parts).map(Expr::sequence)),
        Kind::Begin(exprs) if exprs.len() < 2 => {}
        Kind::Begin(exprs) => found.extend(each_without_one(exprs).map(Expr::sequence)),
        Kind::Lambda(lambda) => {
            let Lambda { params, variadic, body } = &**lambda;
            let with =
                |params, variadic, body| Kind::Lambda(Lambda { params, variadic, body }.into());
            same_form(&mut bodies().map(|body| with(params.clone(), *variadic, body)));
            same_form(&mut each_without_one(params).map(|fewer| with(fewer, false, body.clone())));
            found.push(Expr::let_in(Vec::new(), lambda.body.clone()));
        }
        Kind::Call(parts) => {
            for rest in each_without_one(parts).filter(|rest| !rest.is_empty()) {
                found.extend([Kind::Call(rest.clone()).into(), Expr::sequence(rest)]);
            }
            if let Some(lambda) = parts[0].as_lambda() {
                let pairs = lambda.params.iter().zip(&parts[1..]);
                let bindings = pairs.map(|(&name, init)| Binding::new(name, init.clone()));
                found.push(Expr::let_in(bindings.collect(), lambda.body.clone()));
            }
        }
        Kind::Let(block) => same_form(&mut block_edits(block, bodies()).map(Kind::Let)),
        Kind::Letrec(kind, block) => {
            same_form(&mut block_edits(block, bodies()).map(|edited| Kind::Letrec(*kind, edited)));
            found.push(Kind::Let(block.clone()).into());
            found.push(Kind::Letrec(LetrecKind::Plain, block.clone()).into());
            found.extend(block.bindings.iter().cloned().map(Expr::rec));
        }
    }
    found
}

fn is_body(forms: &Body) -> bool {
    let names = forms.iter().filter_map(Form::definition).map(|it| it.name).collect_vec();
    matches!(forms.last(), Some(Form::Expr(_)))
        && (1..names.len()).all(|later| !names[..later].contains(&names[later]))
}

fn block_edits(
    block: &LetBlock,
    bodies: impl Iterator<Item = Body>,
) -> impl Iterator<Item = Box<LetBlock>> {
    let fewer =
        each_without_one(&block.bindings).zip(&block.bindings).flat_map(|(bindings, dropped)| {
            let plain = LetBlock { bindings, body: block.body.clone() };
            let mut inlined = plain.clone();
            for binding in inlined.bindings.iter_mut() {
                inline(&mut binding.init, dropped);
            }
            for form in inlined.body.iter_mut() {
                inline(form.expr_mut(), dropped);
            }
            [plain, inlined]
        });
    bodies
        .map(|body| LetBlock { bindings: block.bindings.clone(), body })
        .chain(fewer)
        .map(Box::new)
}
