import { Component, type ReactNode, Suspense } from "react";

/** Holds a part whose code loads late. If that part fails (no network, no WebGL), the rest of the page goes on. */
export class Deferred extends Component<{ name: string; children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    if (error)
      return (
        <p className="empty">
          {this.props.name} could not be shown. {error.message}
        </p>
      );
    return <Suspense>{this.props.children}</Suspense>;
  }
}
