// Fills in a template for every build at once. A directive between items narrows the builds of what it holds, so many
// `cfg`s cost no more than their number. Only the directives inside one item are tried in each combination.
import { and, NEVER, without, type Condition } from '../../../cfg/condition.js';
import { explore, type Build } from '../../../cfg/explore.js';
import type { Field } from '../../../syntax/item-tree/item-tree.js';
import { contents } from '../../../syntax/lexer/lexer.js';
import { tokenText, wordsIn } from '../../../syntax/lexer/token-text.js';
import { findOutsideAngles, is, tokenAt, type Expansion, type Token } from '../../../syntax/lexer/tokens.js';
import { joinSegments, NotModelled, segmentsOf, TEMPLATE_MODIFIERS } from '../paste.js';
import { completeItems } from './complete.js';
import { directiveAt, endOfItem, isFromTemplate, TemplateError, type Claim, type Directive } from './directives.js';
import type { ExpansionHost, MacroInput } from './input.js';
import type { Meta } from './meta.js';
import { Questions, withLet, type Bindings } from './questions.js';
import { TokenPrinter } from './type-tokens.js';
import { Variables } from './variables.js';

export interface RenderRequest {
  readonly host: ExpansionHost;
  readonly input: MacroInput;
  readonly args: Meta | undefined;
  readonly versions: readonly string[];
  readonly via: Expansion;
  /** The template that `@use` names. */
  part(name: string): readonly Token[] | undefined;
  /** Told of each directive's body and each `where` that is used, so that a check can see what its samples miss. */
  readonly onReach?: (token: Token) => void;
}

export type Rendered = { readonly when: Condition } & (
  | { readonly kind: 'items'; readonly tokens: readonly Token[] }
  /** `words` is the claim's list, or undefined for no limit. */
  | { readonly kind: Exclude<Claim, 'public' | 'unknown'>; readonly words: ReadonlySet<string> | undefined }
  /** An attribute makes its item `pub`. */
  | { readonly kind: 'public' }
  | { readonly kind: 'unknown'; readonly problem: string }
);

const NOT_COVERED = 'is used in a way that its model does not cover';

/** @throws LimitReached, TemplateError */
export function render(template: readonly Token[], request: RenderRequest, when: Condition): Rendered[] {
  const renderer = new Renderer(request);
  renderer.items(template, { lets: new Map() }, when);
  return renderer.output;
}

export interface FieldUse {
  readonly field: Field;
  readonly when: Condition;
}

/** The builds in which each field of the input passes `test`. None where the model cannot say. */
export function fieldsPassing(test: readonly Token[], request: RenderRequest, when: Condition): FieldUse[] {
  const { questions } = new Renderer(request);
  try {
    return request.input.variants().flatMap((variant) =>
      variant.fields.map((field) => ({
        field: field.field,
        when: questions.test(test, { variant, field, lets: new Map() }, and(when, field.when)),
      })),
    );
  } catch (error) {
    if (error instanceof NotModelled) return [];
    throw error;
  }
}

class Renderer {
  readonly output: Rendered[] = [];
  readonly questions: Questions;
  private readonly variables: Variables;
  private readonly printer: TokenPrinter;
  /** A crate that the item being filled names, and that the macro's user does not depend on. */
  private missingCrate: string | undefined;
  /** The builds of the item or test being filled. */
  private around = NEVER;

  constructor(private readonly request: RenderRequest) {
    const { host, input, args, versions, via } = request;
    this.printer = new TokenPrinter(via.call.first);
    this.questions = new Questions(host, input, args, versions, (...given) => this.fill(...given));
    this.variables = new Variables(input, this.questions, this.printer, via.macro);
  }

  items(tokens: readonly Token[], outer: Bindings, when: Condition): void {
    let bindings = outer;
    for (let at = 0; at < tokens.length;) {
      const directive = directiveAt(tokens, at);
      const end = directive?.end ?? endOfItem(tokens, at);
      this.around = when;
      try {
        if (directive?.kind === 'let') bindings = withLet(directive.name, contents(directive.body), bindings);
        else if (directive?.kind === 'claim') this.claim(directive, bindings, when);
        else if (directive) this.follow(directive, bindings, when, (...part) => this.items(...part));
        else this.item(tokens.slice(at, end), bindings, when);
      } catch (error) {
        if (!(error instanceof NotModelled)) throw error;
        this.output.push({ kind: 'unknown', problem: error.message, when });
      }
      at = end;
    }
  }

  /** Visits each body that the directive chooses, with the builds in which it does. */
  private follow(
    directive: Extract<Directive, { kind: 'if' | 'for' | 'use' }>,
    bindings: Bindings,
    around: Condition,
    visit: (tokens: readonly Token[], bindings: Bindings, when: Condition) => void,
  ): void {
    const enter = (body: Token, inner: Bindings, when: Condition): void => {
      if (when === NEVER) return;
      this.request.onReach?.(body);
      visit(contents(body), inner, when);
    };
    if (directive.kind === 'use') {
      const part = this.request.part(directive.name);
      if (!part) throw new TemplateError(`there is no template named \`${directive.name}\``);
      visit(part, bindings, around);
    } else if (directive.kind === 'for') {
      for (const round of this.questions.rounds(directive.over, bindings))
        enter(directive.body, round.bindings, and(around, round.when));
    } else {
      directive.branches.reduce((left, { test, body }) => {
        this.around = around;
        const when = this.questions.test(test, bindings, left);
        enter(body, bindings, when);
        return without(left, when);
      }, around);
    }
  }

  private claim(
    { claim: kind, list }: Extract<Directive, { kind: 'claim' }>,
    bindings: Bindings,
    when: Condition,
  ): void {
    if (kind === 'unknown') throw new NotModelled(NOT_COVERED);
    for (const { value, when: applies } of explore(
      when,
      (build) => list && this.fill(contents(list), bindings, build),
    )) {
      if (kind !== 'public') this.output.push({ kind, words: value && wordsIn(value), when: applies });
      else this.output.push({ kind, when: value ? and(applies, this.request.host.cfg(tokenText(value))) : applies });
    }
  }

  private item(tokens: readonly Token[], bindings: Bindings, when: Condition): void {
    const { input, via } = this.request;
    const outcomes = explore(when, (build): { filled: readonly Token[]; missing: string | undefined } => {
      this.missingCrate = undefined;
      return { filled: this.fill(tokens, bindings, build), missing: this.missingCrate };
    });
    for (const { value, when: applies } of outcomes) {
      const { filled, missing } = value;
      if (missing === undefined) {
        const completed = completeItems(filled, { generics: input.generics, printer: this.printer, via });
        this.output.push({ kind: 'items', tokens: completed, when: applies });
      } else if (is(filled[0], 'impl')) {
        const words = wordsIn(
          filled.slice(
            0,
            findOutsideAngles(filled, 0, (token) => is(token, 'for')),
          ),
        );
        this.output.push({ kind: 'impls', words, when: applies });
      } else throw new NotModelled(`names the crate \`${missing}\`, which is not among the dependencies`);
    }
  }

  /** The tokens in one build. @throws NotModelled */
  private fill(tokens: readonly Token[], outer: Bindings, build: Build): Token[] {
    const filled: Token[] = [];
    let bindings = outer;
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at] as Token;
      const directive = directiveAt(tokens, at);
      if (directive) at = directive.end - 1;
      if (directive?.kind === 'let') bindings = withLet(directive.name, contents(directive.body), bindings);
      else if (directive?.kind === 'claim') {
        if (directive.claim === 'unknown') throw new NotModelled(NOT_COVERED);
        throw new TemplateError(`\`@${directive.claim}\` cannot stand inside an item`);
      } else if (directive) {
        this.follow(directive, bindings, this.around, (part, inner, when) => {
          if (build.holds(when)) filled.push(...this.fill(part, inner, build));
        });
      } else if (!isFromTemplate(token)) filled.push(token);
      else if (is(token, '$')) filled.push(...this.variable(tokens[++at], is(tokens[at + 1], '::'), bindings, build));
      else filled.push(this.place(token, bindings, build));
    }
    return filled;
  }

  /** Moves a token of the template to the macro's call. */
  private place(token: Token, bindings: Bindings, build: Build): Token {
    const { via, onReach } = this.request;
    if (is(token, 'where')) onReach?.(token);
    const inside = token.kind === 'group' ? this.fill(contents(token), bindings, build) : undefined;
    const placed = tokenAt(via.call.first, token.kind, token.text, inside, via);
    const isPaste = is(token, '[') && segmentsOf(token);
    return isPaste ? joinSegments(placed, inside?.slice(1, -1) ?? [], TEMPLATE_MODIFIERS) : placed;
  }

  private variable(name: Token | undefined, startsPath: boolean, bindings: Bindings, build: Build): readonly Token[] {
    const bound = name && bindings.lets.get(name.text);
    if (bound) return this.fill(bound.body, bound.bindings, build);
    const value = name && this.variables.valueOf(name, bindings, build);
    if (value) return value;
    if (!name || !startsPath) throw new TemplateError(`\`$${tokenText(name ? [name] : [])}\` means nothing here`);
    const { host, via } = this.request;
    const crate = host.crateNamed(name.text);
    if (!crate) this.missingCrate = name.text;
    const root = tokenAt(via.call.first, 'word', '$crate', undefined, { ...via, home: crate?.home ?? via.home });
    return [root, ...(crate?.path ?? []).flatMap((module) => this.printer.plain(`:: ${module}`))];
  }
}
