import type { VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Notice } from './states.tsx';

interface ActionProps {
  readonly name: string;
  /** Asked first, where the action is hard to undo. */
  readonly confirm?: { readonly question: string; readonly consequence: string };
  readonly isDangerous?: boolean;
  readonly act: () => Promise<unknown>;
}

/** A button that changes something. Its dialog holds the question, and any refusal. */
export function Action(props: ActionProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const [isOpen, setOpen] = useState(false);
  // A refresh of the page must not change what an open dialog asks, nor what it does.
  const shown = useRef(props);
  if (!isOpen) shown.current = props;
  const { name, confirm, isDangerous, act } = shown.current;
  const [isBusy, setBusy] = useState(false);
  const [error, setError] = useState<string>();
  useLayoutEffect(() => {
    if (isOpen) dialog.current?.showModal();
  }, [isOpen]);

  async function run(): Promise<void> {
    if (isBusy) return;
    setBusy(true);
    setError(undefined);
    try {
      await act();
      dialog.current?.close();
    } catch (refusal) {
      setError((refusal as Error).message);
      setOpen(true);
    } finally {
      setBusy(false);
    }
  }

  function onClose(): void {
    setOpen(false);
    setError(undefined);
  }

  const tone = isDangerous ? 'danger' : '';
  return (
    <>
      <button class={tone} aria-disabled={isBusy} onClick={() => (confirm ? setOpen(true) : void run())}>
        {name}
      </button>
      {isOpen && (
        <dialog ref={dialog} aria-labelledby={titleId} onClose={onClose}>
          <h2 id={titleId}>{confirm?.question ?? name}</h2>
          {confirm && <p class="muted">{confirm.consequence}</p>}
          {error !== undefined && <Notice tone="bad">{error}</Notice>}
          <div class="controls">
            <button onClick={() => dialog.current?.close()}>{isBusy ? 'Hide' : 'Cancel'}</button>
            <button class={`primary ${tone}`} aria-disabled={isBusy} onClick={() => void run()}>
              {isBusy ? 'Working…' : name}
            </button>
          </div>
        </dialog>
      )}
    </>
  );
}
