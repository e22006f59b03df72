// Names what a library's declarations offer, by the path from an export. Inner type names never appear.
//
//   ALSModel.rank                        a member of a type, or of a class's instances
//   typeof ALSModel.load(1).sources      a key of the second parameter of a static method
//   typeof ALS.new(0).solver = "cg"      a literal that a constructor's option can be
//   ALSModel.explain() -> Explanation    a result, awaited, that is another export
//   JobEvent{type="stageEnd"}.rows       a key of one variant of a union
//
// `[]` is an element of a collection, and `.*` is any value of a record or a map.
import ts from 'typescript';

const TAGS = ['type', 'kind'];

export function typeNames(program: ts.Program, file: ts.SourceFile): string[] {
  const checker = program.getTypeChecker();
  const library = checker.getSymbolAtLocation(file);
  if (!library) throw new Error('The declarations export nothing.');

  const roots = checker.getExportsOfModule(library).flatMap((exported): [string, ts.Type][] => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const sides: [string, ts.Type][] = [];
    if (symbol.flags & ts.SymbolFlags.Type)
      sides.push([exported.name, checker.getDeclaredTypeOfSymbol(symbol)]);
    if (symbol.flags & ts.SymbolFlags.Value)
      sides.push([`typeof ${exported.name}`, checker.getTypeOfSymbol(symbol)]);
    return sides;
  });
  const exportOf = new Map(
    roots.filter(([, type]) => type.flags & ts.TypeFlags.StructuredType).map(([name, type]) => [type, name]),
  );
  const names = new Set<string>();

  function isForeign({ declarations = [] }: ts.Symbol): boolean {
    return declarations.length > 0 && declarations.every((each) => each.getSourceFile() !== file);
  }

  function visit(path: string, type: ts.Type, above: readonly ts.Type[]): void {
    names.add(path);
    const exported = exportOf.get(type) ?? exportOf.get((type as ts.TypeReference).target);
    if (exported !== undefined && above.length > 0) names.add(`${path} -> ${exported}`);
    else if (!above.includes(type)) expand(path, type, [...above, type]);
  }

  function expand(path: string, type: ts.Type, above: readonly ts.Type[]): void {
    if (type.isStringLiteral() || type.isNumberLiteral())
      names.add(`${path} = ${JSON.stringify(type.value)}`);
    else if (type.isUnion()) expandUnion(path, type, above);
    else if (type.flags & ts.TypeFlags.Instantiable) {
      const constraint = checker.getBaseConstraintOfType(type);
      if (constraint) visit(path, constraint, above);
    } else if (checker.isTupleType(type) || isBuiltIn(type)) expandBuiltIn(path, type, above);
    else if (type.flags & ts.TypeFlags.StructuredType) expandObject(path, type, above);
  }

  function expandUnion(path: string, union: ts.UnionType, above: readonly ts.Type[]): void {
    const objects = union.types.filter(({ flags }) => flags & ts.TypeFlags.StructuredType);
    for (const variant of union.types) visit(path, variant, above);
    // Without the tags, a key could leave one variant unnoticed while another still has it.
    for (const variant of objects.length > 1 ? objects : [])
      for (const tag of tagsOf(variant))
        for (const { name } of membersOf(variant)) names.add(`${path}{${tag}}.${name}`);
  }

  function tagsOf(variant: ts.Type): string[] {
    return membersOf(variant)
      .filter(({ name }) => TAGS.includes(name))
      .flatMap((member) => {
        const type = checker.getTypeOfSymbol(member);
        const values = (type.isUnion() ? type.types : [type]).filter((each) => each.isStringLiteral());
        return values.map(({ value }) => `${member.name}="${value}"`);
      });
  }

  function isBuiltIn(type: ts.Type): boolean {
    const symbol = type.getSymbol();
    return (
      !!symbol && !!(symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class)) && isForeign(symbol)
    );
  }

  function expandBuiltIn(path: string, type: ts.Type, above: readonly ts.Type[]): void {
    const name = type.getSymbol()?.name ?? '';
    const held = (type as ts.TypeReference).target ? checker.getTypeArguments(type as ts.TypeReference) : [];
    if (checker.isTupleType(type)) for (const each of held) visit(`${path}[]`, each, above);
    else if (/^Promise/.test(name)) visit(path, held[0], above);
    else if (/Map$/.test(name)) visit(`${path}.*`, held[1], above);
    else if (/^(Readonly)?(Array|ArrayLike|Set)$|Iterable/.test(name)) visit(`${path}[]`, held[0], above);
  }

  function membersOf(type: ts.Type): ts.Symbol[] {
    // A mapped type's keys may be declared by the mapping's library, but they are the user's to write.
    const isInherited = (member: ts.Symbol): boolean =>
      isForeign(member) && !!member.declarations?.every(({ parent }) => ts.isInterfaceDeclaration(parent));
    return checker
      .getPropertiesOfType(type)
      .filter(({ name }) => name !== 'prototype' && !/^(#|__[@#])/.test(name))
      .filter((member) => !isPrivate(member.valueDeclaration) && !isInherited(member));
  }

  function expandObject(path: string, type: ts.Type, above: readonly ts.Type[]): void {
    for (const member of membersOf(type))
      visit(`${path}.${member.name}`, checker.getTypeOfSymbol(member), above);
    for (const index of checker.getIndexInfosOfType(type)) visit(`${path}.*`, index.type, above);
    for (const signature of type.getCallSignatures()) expandCall(path, signature, above);
    for (const signature of type.getConstructSignatures())
      if (!isPrivate(signature.declaration)) expandCall(`${path}.new`, signature, above);
  }

  function expandCall(path: string, signature: ts.Signature, above: readonly ts.Type[]): void {
    signature.parameters.forEach((each, at) => visit(`${path}(${at})`, checker.getTypeOfSymbol(each), above));
    visit(`${path}()`, signature.getReturnType(), above);
  }

  for (const [name, type] of roots) visit(name, type, []);
  return [...names];
}

function isPrivate(declaration: ts.Declaration | undefined): boolean {
  return !!declaration && !!(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private);
}
