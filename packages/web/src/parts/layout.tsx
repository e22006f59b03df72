import type { ComponentChildren, VNode } from 'preact';

export function Heading(props: {
  title: string;
  badge?: ComponentChildren;
  note?: ComponentChildren;
  children?: ComponentChildren;
}): VNode {
  return (
    <div class="heading">
      <div>
        <div class="title">
          <h1>{props.title}</h1>
          {props.badge}
        </div>
        {props.note && <p class="muted">{props.note}</p>}
      </div>
      <div class="controls">{props.children}</div>
    </div>
  );
}

export function Card(props: {
  title: string;
  aside?: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  return (
    <section class="card" aria-label={props.title}>
      <header>
        <h2>{props.title}</h2>
        <div class="controls muted">{props.aside}</div>
      </header>
      {props.children}
    </section>
  );
}

export function Stats({ children }: { children: ComponentChildren }): VNode {
  return <dl class="stats">{children}</dl>;
}

export function Stat(props: { name: string; value: ComponentChildren; note?: ComponentChildren }): VNode {
  return (
    <div>
      <dt>{props.name}</dt>
      <dd class="value">{props.value}</dd>
      <dd class="muted">{props.note}</dd>
    </div>
  );
}

/** Names and values. A fact with no value is left out. */
export function Facts({ facts }: { facts: readonly (readonly [string, ComponentChildren])[] }): VNode {
  return (
    <dl class="facts">
      {facts
        .filter(([, value]) => value !== undefined)
        .map(([name, value], index) => (
          <div key={index}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
