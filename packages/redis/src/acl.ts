/** The rules of an account that can do all that a driver, a worker and the command line need under one prefix. */
export function aclRules(prefix: string): string {
  return `~${prefix}:* &${prefix}:* +@connection +@read +@write +@scripting +@transaction +@pubsub -@dangerous +info +cluster|slots`;
}
