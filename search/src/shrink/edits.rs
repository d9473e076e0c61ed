//! The edits that the shrinker tries. Each gives a well-formed program, of any meaning.

use evaldiff_syntax::{
    Binding, Block, Body, DatumKind, Expr, Form, Keyword, Kind, LetrecKind, Origin, Program,
    Symbol, descend,
};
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
        let (mut edited, mut skip, mut replacement) =
            (program.clone(), site - 1, Some(replacement));
        for form in edited.forms.iter_mut() {
            replace_nth(form.expr_mut(), &mut skip, &mut replacement);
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
        // A block's bindings and forms may do as well at top level.
        for block in form
            .expr()
            .nodes()
            .filter(|node| !node.body().is_empty() || matches!(node.kind, Kind::Begin(_)))
        {
            let lifted: Vec<Form> = match &block.kind {
                Kind::Let(inner) | Kind::Letrec(_, inner) => inner
                    .bindings
                    .iter()
                    .cloned()
                    .map(Form::Define)
                    .chain(inner.body.clone())
                    .collect(),
                Kind::Begin(exprs) => exprs.iter().cloned().map(Form::Expr).collect(),
                _ => block.body().to_vec(),
            };
            variants.push(
                [&program.forms[..position], &lifted, &program.forms[position + 1..]].concat(),
            );
        }
        if form.definition().is_some() {
            variants.extend(
                form.expr()
                    .nodes()
                    .map(|node| [&program.forms[..position], &[Form::Expr(node.clone())]].concat()),
            );
        }
    }
    let with_forms = |forms| program.with_forms(forms);
    let mut edited: Vec<Program> =
        variants.into_iter().filter(|forms| !forms.is_empty()).map(with_forms).collect();
    let names = Vec::from_iter(program.binders());
    let mut drop_parameter = |position: usize, only: Option<Symbol>| {
        let fewer = without_parameter(program, &names, position, only);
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
    for (position, binding) in
        forms.iter().enumerate().filter_map(|(position, form)| Some((position, form.definition()?)))
    {
        let mut inlined = variants[position].clone();
        for form in inlined.iter_mut() {
            inline(form.expr_mut(), binding);
        }
        let mut shorthand = forms.to_vec();
        shorthand[position].expr_mut().origin = Origin::Form(Keyword::Define);
        variants.push(inlined);
        variants.extend(binding.init.as_lambda().map(|_| shorthand));
    }
    for (position, form) in forms.iter().enumerate().filter(|(_, form)| form.definition().is_none())
    {
        let inner: Vec<Form> = match &form.expr().kind {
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
fn without_parameter(
    program: &Program,
    names: &[Symbol],
    position: usize,
    only: Option<Symbol>,
) -> Program {
    fn visit(
        expr: &mut Expr,
        bound_to: Option<Symbol>,
        position: usize,
        only: Option<Symbol>,
        names: &[Symbol],
    ) {
        let is_affected = |name: Option<Symbol>| only.is_none() || name == only;
        match &mut expr.kind {
            Kind::Lambda(lambda) if is_affected(bound_to) && position < lambda.required() => {
                _ = lambda.params.remove(position)
            }
            Kind::Call(parts)
                if position + 1 < parts.len()
                    && is_affected(parts[0].as_var())
                    && parts[0].as_var().is_none_or(|name| names.contains(&name)) =>
            {
                parts.remove(position + 1);
            }
            _ => {}
        }
        let bindings = if let Kind::Let(block) | Kind::Letrec(_, block) = &expr.kind {
            block.bindings.as_slice()
        } else {
            &[]
        };
        let defined = expr.body().iter().map(|form| form.definition().map(|binding| binding.name));
        let labels: SmallVec<[Option<Symbol>; 8]> =
            bindings.iter().map(|binding| Some(binding.name)).chain(defined).collect();
        for (number, child) in expr.children_mut().enumerate() {
            descend(|| visit(child, labels.get(number).copied().flatten(), position, only, names));
        }
    }
    let mut edited = program.clone();
    for form in &mut edited.forms {
        let name = form.definition().map(|binding| binding.name);
        visit(form.expr_mut(), name, position, only, names);
    }
    edited
}

fn replacements(node: &Expr, names: &[Symbol]) -> Vec<Expr> {
    let mut found =
        vec![Expr::int(0), Expr::int(1), Expr::int(2), Expr::literal(DatumKind::Bool(false))];
    found.extend(names.iter().map(|&name| Expr::var(name)));
    found.extend(node.nodes().skip(1).cloned());
    found.extend(
        names
            .iter()
            .filter(|_| matches!(node.kind, Kind::Call(_)))
            .map(|&name| Expr::call(Expr::var(name), [])),
    );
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
        Kind::Begin(exprs) => found
            .extend(each_without_one(exprs).filter(|rest| !rest.is_empty()).map(Expr::sequence)),
        Kind::Lambda(lambda) => {
            let with = |params, variadic, body| {
                Kind::Lambda(Box::new(evaldiff_syntax::Lambda { params, variadic, body }))
            };
            same_form(&mut bodies().map(|body| with(lambda.params.clone(), lambda.variadic, body)));
            same_form(
                &mut each_without_one(&lambda.params)
                    .map(|params| with(params, false, lambda.body.clone())),
            );
            found.push(Expr::let_in(Vec::new(), lambda.body.clone()));
        }
        Kind::Call(parts) => {
            found.extend(
                each_without_one(parts)
                    .filter(|rest| !rest.is_empty())
                    .flat_map(|rest| [Kind::Call(rest.clone()).into(), Expr::sequence(rest)]),
            );
            if let Some(lambda) = parts[0].as_lambda() {
                let bindings = lambda
                    .params
                    .iter()
                    .zip(&parts[1..])
                    .map(|(&name, init)| Binding::new(name, init.clone()));
                found.push(Expr::let_in(bindings.collect(), lambda.body.clone()));
            }
        }
        Kind::Let(block) => same_form(&mut block_edits(block, bodies()).map(Kind::Let)),
        Kind::Letrec(kind, block) => {
            same_form(&mut block_edits(block, bodies()).map(|edited| Kind::Letrec(*kind, edited)));
            found.extend([
                Kind::Let(block.clone()).into(),
                Kind::Letrec(LetrecKind::Plain, block.clone()).into(),
            ]);
            found.extend(block.bindings.iter().cloned().map(Expr::rec));
        }
    }
    found
}

fn is_body(forms: &Body) -> bool {
    let names: Vec<Symbol> =
        forms.iter().filter_map(Form::definition).map(|binding| binding.name).collect();
    matches!(forms.last(), Some(Form::Expr(_)))
        && (1..names.len()).all(|later| !names[..later].contains(&names[later]))
}

fn block_edits(
    block: &Block,
    bodies: impl Iterator<Item = Body>,
) -> impl Iterator<Item = Box<Block>> {
    let fewer =
        each_without_one(&block.bindings).zip(&block.bindings).flat_map(|(bindings, dropped)| {
            let plain = Block { bindings, body: block.body.clone() };
            let mut inlined = plain.clone();
            for binding in inlined.bindings.iter_mut() {
                inline(&mut binding.init, dropped);
            }
            for form in inlined.body.iter_mut() {
                inline(form.expr_mut(), dropped);
            }
            [plain, inlined]
        });
    bodies.map(|body| Block { bindings: block.bindings.clone(), body }).chain(fewer).map(Box::new)
}
