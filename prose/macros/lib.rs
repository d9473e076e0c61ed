//! Takes the template and arguments of a `prose!`, and gives the values for its holes, in order.
//!
//! Only a procedural macro can turn the `{name}` inside a string into the variable `name`.

use proc_macro::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};

/// `holes!("{a} and {}" b)` is `[&a, &b]`.
#[proc_macro]
pub fn holes(input: TokenStream) -> TokenStream {
    let mut arguments = input.into_iter();
    let mut template = arguments.next().expect("a template comes first");
    // What `macro_rules!` hands on is wrapped, and only the literal itself sees the caller's variables.
    while let TokenTree::Group(wrapper) = template {
        template = wrapper.stream().into_iter().next().expect("a template is not empty");
    }
    let mut values = TokenStream::new();
    for rest in template.to_string().split('{').skip(1) {
        let value = match rest.split_once('}').expect("each `{` is closed").0 {
            "" => arguments.next().expect("each `{}` has an argument"),
            name => Ident::new(name, template.span()).into(),
        };
        let [borrow, comma] =
            ['&', ','].map(|sign| TokenTree::from(Punct::new(sign, Spacing::Alone)));
        values.extend([borrow, Group::new(Delimiter::Parenthesis, value.into()).into(), comma]);
    }
    assert!(arguments.next().is_none(), "each argument has a hole");
    TokenTree::from(Group::new(Delimiter::Bracket, values)).into()
}
