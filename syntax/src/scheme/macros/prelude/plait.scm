;; `#lang plait`, with its types left out. In a template, `define` and the others are Scheme's own.

(define-syntax define
  (syntax-rules (:)
    ((_ (name . parameters) : type . body) (lambda.untyped name () parameters body))
    ((_ (name . parameters) . body) (lambda.untyped name () parameters body))
    ((_ name : type init) (define name init))
    ((_ name init) (define name init))))

(define-syntax lambda
  (syntax-rules (:)
    ((_ parameters : type . body) (lambda.untyped #f () parameters body))
    ((_ parameters . body) (lambda.untyped #f () parameters body))))

(define-syntax λ
  (syntax-rules (:)
    ((_ parameters : type . body) (lambda.untyped #f () parameters body))
    ((_ parameters . body) (lambda.untyped #f () parameters body))))

;; Its first operand is the name that is being defined, if there is one.
(define-syntax lambda.untyped
  (syntax-rules (:)
    ((_ #f parameters () body) (lambda parameters . body))
    ((_ name parameters () body) (define (name . parameters) . body))
    ((_ name (done ...) ((parameter : type) . more) body) (lambda.untyped name (done ... parameter) more body))
    ((_ name (done ...) (parameter . more) body) (lambda.untyped name (done ... parameter) more body))))

(define-syntax define-values
  (syntax-rules ()
    ((_ names tuple) (define-values.untyped () names tuple))))

(define-syntax define-values.untyped
  (syntax-rules (:)
    ((_ names () tuple) (define-values names (tuple-parts tuple)))
    ((_ (done ...) ((name : type) . more) tuple) (define-values.untyped (done ... name) more tuple))
    ((_ (done ...) (name . more) tuple) (define-values.untyped (done ... name) more tuple))))

(define-syntax has-type
  (syntax-rules (:)
    ((_ expression : type) expression)))

(define-syntax define-type-alias
  (syntax-rules ()
    ((_ name type) (begin))))

(define-syntax define-type
  (syntax-rules (:)
    ((_ type (variant (field : field-type) ...) ...) (begin (struct variant (field ...) #:transparent) ...))))

(define-syntax type-case
  (syntax-rules ()
    ((_ type subject clause ...) (type-case.patterns subject () (clause ...)))))

(define-syntax type-case.patterns
  (syntax-rules (else empty some none)
    ((_ subject clauses ()) (match subject . clauses))
    ((_ subject (done ...) ((else . body))) (match subject done ... (_ . body)))
    ((_ subject (done ...) ((empty . body) . more)) (type-case.patterns subject (done ... ('() . body)) more))
    ((_ subject (done ...) (((none) . body) . more)) (type-case.patterns subject (done ... ((? none?) . body)) more))
    ((_ subject (done ...) (((some name) . body) . more))
     (type-case.patterns subject (done ... ((? some? option) (let ((name (some-v option))) . body))) more))
    ((_ subject (done ...) (((variant field ...) . body) . more))
     (type-case.patterns subject (done ... ((variant field ...) . body)) more))
    ((_ subject done (clause . more)) (syntax-error "a clause is [(variant field ...) body], and not" clause))))

(define-syntax cond
  (syntax-rules (else)
    ((_ clause ... (else . body)) (cond clause ... (else . body)))
    ((_ clause ...) (cond clause ... (else (errorf 'cond "no matching clause"))))))

(define-syntax case
  (syntax-rules (else)
    ((_ key clause ... (else . body)) (case key clause ... (else . body)))
    ((_ key clause ...) (case key clause ... (else (errorf 'case "no matching clause"))))))

(define-syntax quasiquote
  (syntax-rules ()
    ((_ template) (s-exp `template))))

(define-syntax try
  (syntax-rules ()
    ((_ expression (_ () . otherwise)) (with-handlers ((exn:fail? (lambda (error) . otherwise))) expression))))

(define-syntax test/exn
  (syntax-rules ()
    ((_ expression message) (test-for-error (lambda () expression) message))))
